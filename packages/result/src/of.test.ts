import { expect, it } from "vitest";
import * as named from "./index.js";
import { Result, ThrownValueError } from "./index.js";

it("exports every static by name too", () => {
  expect(named).toMatchObject(Result);
});

it("runs the callback now, with no argument", () => {
  expect(Result.of((...given: unknown[]) => given)).toEqual(Result.ok([]));
});

it("keeps a thrown Error, and wraps any other thrown value", () => {
  expect(Result.of(() => JSON.parse("{"))).toEqual(Result.error(expect.any(SyntaxError)));
  const thrown = Result.of(() => {
    throw "late";
  });
  expect(thrown).toEqual(Result.error(new ThrownValueError("late", { cause: "late" })));
});

it("fails on a promise with a TypeError that names AsyncResult", () => {
  const result = Result.of((() => Promise.reject(new Error())) as never);
  expect(() => result.orElseThrow(TypeError)).toThrow(/use AsyncResult/);
});
