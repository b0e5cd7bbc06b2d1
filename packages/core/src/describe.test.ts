import { expect, it } from "vitest";
import { describe, refuse } from "./index.js";

it("describes a primitive as it prints, and an object by its message, tag or kind", () => {
  const values = [undefined, 7, Symbol("odd"), new Error("late"), { _tag: "Gone" }, new Map(), Object.create(null)];
  expect(values.map(describe)).toEqual(["undefined", "7", "Symbol(odd)", "late", "Gone", "a Map", "{}"]);
});

it("refuses a value by naming what was expected and what came", () => {
  expect(() => refuse("a Result", 7)).toThrow(new TypeError("Expected a Result, got 7"));
});
