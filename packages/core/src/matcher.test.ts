import { runInNewContext } from "node:vm";
import { expect, it } from "vitest";
import { matches } from "./index.js";

it("matches a class and its subclasses", () => {
  class TooFar extends RangeError {}
  expect(matches(RangeError, new TooFar())).toBe(true);
  expect(matches(TooFar, new RangeError())).toBe(false);
});

it("matches Error itself on an error of any realm, and on nothing else", () => {
  expect(matches(Error, runInNewContext("new Error()"))).toBe(true);
  expect(matches(Error, "late")).toBe(false);
});

it("compares a tag with _tag, or where there is none with name", () => {
  expect(matches("Gone", { _tag: "Gone", name: "Other" })).toBe(true);
  expect(matches("Other", { _tag: "Gone", name: "Other" })).toBe(false);
  expect(matches("RangeError", new RangeError())).toBe(true);
  expect([undefined, null, "Gone"].map((error) => matches("Gone", error))).toEqual([false, false, false]);
});

it("calls any other function as a predicate", () => {
  function isLong(error: string) {
    return error.length > 3;
  }
  expect([matches(isLong, "late"), matches(isLong, "no")]).toEqual([true, false]);
  expect(matches((error: string) => error.length, "late")).toBe(4);
});
