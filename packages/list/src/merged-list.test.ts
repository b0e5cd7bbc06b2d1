import assert from "node:assert";
import { inspect } from "node:util";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { LinkedList, MergedList } from "./index.js";

const sources = fc.array(fc.array(fc.nat(5), { maxLength: 4 }), { maxLength: 5 });
const indexes = fc.oneof(
  fc.integer({ min: -12, max: 12 }),
  fc.constantFrom(NaN, Infinity, -Infinity, 1.5, -1.5, -0.5, undefined),
);

describe("MergedList", () => {
  it("behaves as its arrays do when joined, also after they change", () => {
    fc.assert(
      fc.property(sources, indexes, indexes, fc.nat(6), (drawn, from, to, element) => {
        const arrays = structuredClone(drawn);
        const list = MergedList.from(arrays);
        for (const change of [() => {}, () => arrays[0]?.push(element), () => arrays[1]?.shift(), () => arrays[2]?.fill(6)]) {
          change();
          const joined = arrays.flat();
          expect([list.size(), list.isEmpty()]).toEqual([joined.length, joined.length === 0]);
          expect([[...list], [...list.stream()], list.toArray(), list.toJSON()]).toEqual(Array(4).fill(joined));
          expect(joined.map((_, index) => list.get(index))).toEqual(joined);
          expect(list.at(from as number)).toBe(joined.at(from as number));
          expect(list.slice(from, to)).toEqual(joined.slice(from, to));
          expect([list.indexOf(element), list.contains(element)]).toEqual([joined.indexOf(element), joined.includes(element)]);
        }
      }),
      { numRuns: 300 },
    );
  });

  it("keeps the arrays it was given, whatever happens to the collection of them", () => {
    const arrays = [[1], [2]];
    const list = MergedList.from(arrays);
    arrays.push([3]);
    list.toArray().pop();
    expect(list.toArray()).toEqual([1, 2]);
    expect(MergedList.from(arrays.values()).size()).toBe(3);
  });

  it("gives forEach each element with its position in the whole list", () => {
    const seen: string[] = [];
    MergedList.of(["a"], [], ["b"]).forEach((element, index) => seen.push(element + index));
    expect(seen).toEqual(["a0", "b1"]);
  });

  it("finds the same item, NaN and objects with equals included", () => {
    const list = MergedList.of([1, NaN], [LinkedList.of(1), undefined]);
    expect([NaN, LinkedList.of(1), undefined, null].map((element) => list.indexOf(element))).toEqual([1, 2, 3, -1]);
    expect(list.get(3)).toBeUndefined();
  });

  it.each([-1, 2, 0.5, NaN, Infinity])("refuses get(%d) on two elements", (index) => {
    expect(() => MergedList.of([1], [2]).get(index)).toThrow(
      new RangeError(`get: index must be a whole number from 0 and below the size, 2, got ${index}`),
    );
  });

  it("refuses a source that is no array", () => {
    expect(() => MergedList.of([1], new Set() as never)).toThrow(
      new TypeError("MergedList.of at index 1: expected an array, got a Set"),
    );
    expect(() => MergedList.from(7 as never)).toThrow(new TypeError("MergedList.from: expected an iterable, got 7"));
  });

  it("prints and compares by its elements, wherever the arrays end", () => {
    const list = MergedList.of([1], [2]);
    expect(inspect(list)).toBe("MergedList(2) [ 1, 2 ]");
    expect(list).toEqual(MergedList.of([1, 2]));
    assert.deepStrictEqual(list, MergedList.of([1, 2]));
    assert.notDeepStrictEqual(list, MergedList.of([1, 3]));
  });

  it("views a million arrays, and an array of a million", () => {
    const numbers = Array.from({ length: 1_000_000 }, (_, index) => index);
    for (const list of [MergedList.from(numbers.map((n) => [n])), MergedList.of([], numbers)]) {
      expect([list.size(), list.toArray().length, list.slice(1).length]).toEqual([1_000_000, 1_000_000, 999_999]);
      expect([list.at(-1), list.get(999_999), list.indexOf(999_999)]).toEqual([999_999, 999_999, 999_999]);
    }
  });
});
