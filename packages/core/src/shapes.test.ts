import { runInNewContext } from "node:vm";
import { expect, it } from "vitest";
import { isPlain, itemsOf, reshape, sameItem } from "./index.js";

it("takes an object of no class, from any realm, as plain", () => {
  expect([{}, Object.create(null), runInNewContext("({})")].every(isPlain)).toBe(true);
  expect([null, undefined, 1, "text", [], () => {}, new Date(), new Response()].some(isPlain)).toBe(false);
});

it("takes items as the same by SameValueZero, or by equals where both have it", () => {
  const anything = { equals: () => true };
  expect([sameItem(NaN, NaN), sameItem(0, -0), sameItem(anything, { equals: () => false })]).toEqual([true, true, true]);
  expect([sameItem({}, {}), sameItem(anything, {}), sameItem(anything, null), sameItem(null, undefined)]).not.toContain(true);
});

it("opens an iterable without reading it", () => {
  const numbers = [1, 2].values();
  expect(itemsOf(numbers)[0]).toBe(numbers);
  expect(reshape([...numbers])).toEqual([1, 2]);
});

it("opens a record and closes it again, with __proto__ as an ordinary key", () => {
  const json = '{"__proto__":{"admin":true},"constructor":2}';
  const [items, keys] = itemsOf(JSON.parse(json));
  expect(JSON.stringify(reshape([...items], keys))).toBe(json);
});

it("refuses what is neither iterable nor a record", () => {
  expect(() => itemsOf(undefined)).toThrow("Expected an iterable or a record, got undefined");
  expect(() => itemsOf(Promise.resolve([]))).toThrow("got a promise");
});

it("lets through a throw from equals between two objects of one class", () => {
  class Broken {
    equals(): boolean {
      throw new RangeError("a bug");
    }
  }
  expect(sameItem(new Broken(), Buffer.from("a"))).toBe(false);
  expect(() => sameItem(new Broken(), new Broken())).toThrow(RangeError);
});
