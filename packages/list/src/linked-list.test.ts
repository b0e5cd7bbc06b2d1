import assert from "node:assert";
import { createRequire } from "node:module";
import { inspect } from "node:util";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { LinkedList, MergedList, NoSuchElementError } from "./index.js";

const { empty, from, of, ofAll } = LinkedList;
const OtherList: typeof LinkedList = createRequire(import.meta.url)("@mon/list").LinkedList;
const arrays = fc.array(fc.constantFrom(0, 1, 2, NaN, "a", null, undefined));
const range = (length: number) => Array.from({ length }, (_, index) => index);

describe("LinkedList", () => {
  it("has the element added last as its head", () => {
    expect([...ofAll([1, 2, 3])]).toEqual([3, 2, 1]);
    expect([...from([1, 2, 3]).stream()]).toEqual([1, 2, 3]);
    expect(of(1).add(2).head()).toBe(2);
  });

  it("adds a list as one element with add, and element by element with addList", () => {
    const other = from([1, 2]);
    expect(of(3).add(other).toArray()).toEqual([other, 3]);
    expect(of(3).addList(other).toArray()).toEqual([1, 2, 3]);
  });

  it("shares its tails and stays as it was", () => {
    const source = [1, 2];
    const list = from(source);
    source.pop();
    list.toArray().pop();
    expect(list.add(0).tail()).toBe(list);
    expect(list.addAll([7, 8]).traverseBackwards(2)).toBe(list);
    expect(list.addList(list).tail().tail()).toBe(list);
    expect(list.toArray()).toEqual([1, 2]);
  });

  it("has no head when empty, and an empty tail", () => {
    expect(() => empty().head()).toThrow(NoSuchElementError);
    expect(empty().tail()).toBe(empty());
    expect([empty(), of(null), of(0)].map((list) => list.headOptional().orElse("none"))).toEqual(["none", "none", 0]);
    expect(of(undefined).head()).toBeUndefined();
  });

  it("behaves as an array does", () => {
    fc.assert(
      fc.property(arrays, arrays, fc.nat(12), (first, second, count) => {
        const list = from(first);
        expect([list.size(), list.isEmpty()]).toEqual([first.length, first.length === 0]);
        expect(list.addAll(second).toArray()).toEqual([...second.toReversed(), ...first]);
        expect(list.addList(from(second)).toArray()).toEqual([...second, ...first]);
        expect(list.tail().toArray()).toEqual(first.slice(1));
        expect(list.traverseBackwards(count).toArray()).toEqual(first.slice(count));
        expect(list.map(String).toArray()).toEqual(first.map(String));
        expect(list.filter(Boolean).toArray()).toEqual(first.filter(Boolean));
        expect(list.reverse().toArray()).toEqual(first.toReversed());
        expect(list.contains(second[0])).toBe(first.includes(second[0]));
        expect(list.equals(from(second))).toBe(inspect(first) === inspect(second));
        expect(list.equals(ofAll(first).reverse())).toBe(true);
        expect(JSON.stringify(list)).toBe(JSON.stringify(first));
      }),
    );
  });

  it.each(["forEach", "map", "filter"] as const)("calls the callback of %s with each element alone, head first", (name) => {
    const f = vi.fn();
    from([1, 2])[name](f);
    expect(f.mock.calls).toEqual([[1], [2]]);
  });

  it("compares elements with their equals method, and equals only a LinkedList", () => {
    expect([of(of(1)).contains(of(1)), of(of(1)).equals(of(of(1))), of({}).contains({})]).toEqual([true, true, false]);
    for (const other of [[1], MergedList.of([1]), null, undefined]) expect(of(1).equals(other)).toBe(false);
  });

  it("takes lists from another copy of the package", () => {
    const foreign = OtherList.from([1, 2]);
    expect(of(3).addList(foreign)).toEqual(from([1, 2, 3]));
    expect([from([1, 2]).equals(foreign), foreign.equals(from([1, 2])), from([2, 1]).equals(foreign)]).toEqual([
      true,
      true,
      false,
    ]);
  });

  it("names a bad argument", () => {
    for (const count of [-1, 1.5, NaN, -Infinity]) {
      expect(() => of(1).traverseBackwards(count)).toThrow(
        new RangeError(`traverseBackwards: count must be a whole number from 0, got ${count}`),
      );
    }
    expect(of(1).traverseBackwards(Infinity)).toBe(empty());
    expect(() => of(1).addList([2] as never)).toThrow(new TypeError("LinkedList.addList: expected a LinkedList, got an array"));
    for (const make of [from, ofAll])
      expect(() => make(7 as never)).toThrow(/^LinkedList\.(from|ofAll): expected an iterable, got 7$/);
  });

  it("prints its elements, and can be awaited unchanged", async () => {
    const list = from([1, { a: 2 }]);
    expect(inspect(list)).toBe("LinkedList(2) [ 1, { a: 2 } ]");
    expect(await list).toBe(list);
  });

  it("compares by content, also when it is longer than the stack is deep", () => {
    const list = from(range(30_000));
    const same = ofAll(range(30_000)).reverse();
    expect(list).toStrictEqual(same);
    assert.deepStrictEqual(list, same);
    for (const other of [list.tail(), list.map((n) => n % 29_999)]) {
      expect(list).not.toEqual(other);
      assert.notDeepStrictEqual(list, other);
    }
  });

  it("does everything with a million elements", () => {
    const million = 1_000_000;
    let list = empty<number>();
    for (let n = 0; n < million; n++) list = list.add(n);
    expect(list.reverse().equals(from(range(million)))).toBe(true);
    expect(list.addList(list).size()).toBe(2 * million);
    expect(list.map((n) => n + 1).head()).toBe(million);
    expect(list.filter((n) => n % 2).size()).toBe(million / 2);
    expect([list.contains(0), list.toJSON().length]).toEqual([true, million]);
    expect(list.traverseBackwards(million - 1).head()).toBe(0);
    expect(inspect(list)).toContain("999900 more items");
  });
});
