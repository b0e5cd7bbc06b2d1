import { expect, it } from "vitest";
import { all, just, nothing } from "./index.js";

it("gathers a tuple, an iterable or a record in the same shape", () => {
  expect(all([just(1), just("two")])).toEqual(just([1, "two"]));
  expect(all(new Set([just(1)]))).toEqual(just([1]));
  expect(all({ host: just("db"), port: { present: true, value: 5432 } })).toEqual(just({ host: "db", port: 5432 }));
  expect([all([]), all({})]).toEqual([just([]), just({})]);
});

it("gives Nothing at the first Nothing, and reads no further", () => {
  function* source() {
    yield just(1);
    yield nothing();
    expect.unreachable();
  }
  expect(all(source())).toBe(nothing());
  expect(all({ a: just(1), b: nothing() })).toBe(nothing());
});

it("keeps the null that a Just holds", () => {
  expect(all([just(1).map(() => null)])).toEqual(just([null]));
});

it("takes __proto__ as an ordinary key", () => {
  expect(JSON.stringify(all({ ["__proto__"]: just(1) }).orElseThrow())).toBe('{"__proto__":1}');
});

it("names an item that is no Maybe", () => {
  expect(() => all([7] as never)).toThrow("Maybe.all at index 0: expected a Maybe, got 7");
});

it("takes a million items", () => {
  expect(all(Array(1_000_000).fill(just(1))).orElseThrow().length).toBe(1_000_000);
});
