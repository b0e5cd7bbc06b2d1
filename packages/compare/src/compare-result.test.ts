import { inspect } from "node:util";
import { runInNewContext } from "node:vm";
import { maybe } from "@mon/core";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { CompareResult } from "./index.js";

const { compare, comparator } = CompareResult;
const size = (value: number) => ({ value, compareTo: (other: { value: number }) => value - other.value });

describe("compare", () => {
  it.each([
    [0, 7],
    [-Infinity, Infinity],
    [2n ** 64n, 2n ** 64n + 1n],
    ["", "a"],
    ["Z", "a"],
    ["😀", "\uff5e"],
    [false, true],
    [new Date(0), runInNewContext("new Date(1)")],
    [size(1), size(50)],
  ])("puts %s before %s", (lower, higher) => {
    expect(compare(lower, higher).get()).toEqual(maybe(-1));
    expect(compare(higher, lower).get()).toEqual(maybe(1));
    expect(compare(higher, higher).get()).toEqual(maybe(0));
  });

  it("finds a tie between equal Dates, and between the two zeros", () => {
    expect(compare(new Date(5), new Date(5)).get()).toEqual(maybe(0));
    expect(compare(size(-0), size(0)).get()).toEqual(maybe(0));
  });

  it.each([
    [1, 2, "valid"],
    [null, 0, "left"],
    [0, undefined, "right"],
    [undefined, null, "both"],
  ])("finds exactly one case for %s and %s", (left, right, expected) => {
    const result = compare(left, right);
    const cases = ["left", "right", "both", "valid"];
    expect([result.isLeftEmpty(), result.isRightEmpty(), result.isBothEmpty(), result.isValid()]).toEqual(
      cases.map((name) => name === expected),
    );
    expect(
      result.fold(
        () => "left",
        () => "right",
        () => "both",
        () => "valid",
      ),
    ).toBe(expected);
    expect(
      result.fold(
        () => "none",
        (order) => order,
      ),
    ).toBe(expected === "valid" ? -1 : "none");
    expect(result.get().present).toBe(expected === "valid");
  });

  it("counts an absent key as empty, and asks no absent side for its key", () => {
    const key = vi.fn((user: { age?: number }) => user.age);
    expect(compare(null, {}, key).isBothEmpty()).toBe(true);
    expect(key.mock.calls).toEqual([[{}]]);
    expect(compare({ age: 3 }, {}, key).isRightEmpty()).toBe(true);
    expect(compare({ age: 3 }, { age: 2 }, key).get()).toEqual(maybe(1));
  });

  it.each([
    [NaN, 1, /got NaN/],
    [null, NaN, /got NaN/],
    [new Date(0), new Date(NaN), /Invalid Date/],
    [1, "1", /1 \(number\) and "1" \(string\)/],
    [1, 1n, /one kind/],
    [new Date(0), 0, /one kind/],
    [size(1), 1, /one kind/],
    [{}, {}, /object with compareTo, got \{}/],
    [Symbol("s"), Symbol("s"), /got Symbol\(s\)/],
    [size(NaN), size(1), /compareTo: expected a number, got NaN/],
  ])("refuses %s beside %s", (left, right, message) => {
    expect(() => compare(left, right)).toThrow(TypeError);
    expect(() => compare(left, right)).toThrow(message);
  });

  it("names a bad key and bad handlers", () => {
    expect(() => compare(null, null, "age" as never)).toThrow('compare (key): expected a function, got "age"');
    expect(() => compare(1, 2).fold(String, String, String)).toThrow("fold: expected 2 or 4 handlers, got 3");
    expect(() => compare(1, 2).fold(String, 7)).toThrow("to be a function, got 7");
  });

  it("gives a value that prints its case and compares by content", () => {
    expect(inspect(compare(null, 1))).toBe("Comparison { outcome: 'leftEmpty' }");
    expect(compare(1, 2)).toEqual(compare("a", "b"));
    expect(compare(null, 1)).not.toEqual(compare(1, null));
  });
});

describe("comparator", () => {
  it("sorts values in ascending order, with the empty ones last or first", () => {
    fc.assert(
      fc.property(fc.array(fc.option(fc.integer())), (values) => {
        const sorted = values.filter((value) => value !== null).sort((a, b) => a - b);
        const empties = values.filter((value) => value === null);
        expect([...values].sort(comparator())).toEqual([...sorted, ...empties]);
        expect([...values].sort(comparator(undefined, { empty: undefined }))).toEqual([...sorted, ...empties]);
        expect([...values].sort(comparator(undefined, { empty: "first" }))).toEqual([...empties, ...sorted]);
      }),
    );
  });

  it("sorts by key, and keeps ties in their order", () => {
    const rows = [{ id: 1 }, { id: 2, age: 9 }, null, { id: 3, age: 4 }, { id: 4 }];
    expect(rows.sort(comparator((row) => row.age)).map((row) => row?.id)).toEqual([3, 2, 1, undefined, 4]);
  });

  it("refuses bad options at once", () => {
    expect(() => comparator(undefined, { empty: "middle" as never })).toThrow(
      new RangeError('comparator: empty must be "first" or "last", got "middle"'),
    );
    expect(() => comparator(undefined, "first" as never)).toThrow('to be an object, got "first"');
    expect(() => comparator({ empty: "first" } as never)).toThrow("comparator (key): expected a function");
  });
});
