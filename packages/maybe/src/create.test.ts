import { expect, it } from "vitest";
import * as named from "./index.js";
import { Maybe } from "./index.js";

it("exports every static by name too", () => {
  expect(named).toMatchObject(Maybe);
});

it("makes a Just of any value that is not absent", () => {
  expect([0, "", false, NaN].map((value) => Maybe.just(value).orElse("absent"))).toEqual([0, "", false, NaN]);
});

it("refuses an absent value in just, and points to maybe", () => {
  expect(() => Maybe.just(null as never)).toThrow(TypeError);
  expect(() => Maybe.just(undefined as never)).toThrow(/use maybe.*got undefined/);
});

it("shares one Nothing", () => {
  expect(Maybe.nothing()).toBe(Maybe.maybe(null));
  expect(Maybe.from({ present: false })).toBe(Maybe.nothing());
});

it("finds the first element, or the first that matches, through maybe", () => {
  expect(Maybe.findFirst(new Set([0, 1]))).toEqual(Maybe.just(0));
  expect(Maybe.findFirst([1, 2, 3], (n) => n > 1)).toEqual(Maybe.just(2));
  expect(Maybe.findFirst([1], (n) => n > 1)).toBe(Maybe.nothing());
  expect(Maybe.findFirst([null, 1])).toBe(Maybe.nothing());
});

it("reads no further than the element it finds, and closes the iterator", () => {
  const events: unknown[] = [];
  function* naturals() {
    try {
      for (let n = 0; ; n++) yield events.push(n) - 1;
    } finally {
      events.push("closed");
    }
  }
  expect(Maybe.findFirst(naturals(), (n) => n > 0)).toEqual(Maybe.just(1));
  expect(events).toEqual([0, 1, "closed"]);
});
