import { expect, it } from "vitest";
import { defineError, ErrorResultError, NoSuchElementError, ThrownValueError, UnexpectedErrorResultError } from "./index.js";

it.each(Object.entries({ NoSuchElementError, ThrownValueError, ErrorResultError, UnexpectedErrorResultError }))(
  "%s has its class name as _tag, name and the head of its stack",
  (name, Class) => {
    const error = new Class("why");
    expect(error).toBeInstanceOf(Error);
    expect([Class.name, error._tag, error.name]).toEqual([name, name, name]);
    expect(error.stack?.split("\n")[0]).toBe(`${name}: why`);
  },
);

it("makes defaults and fields own properties, and cause the usual hidden one", () => {
  const BusyError = defineError("BusyError", { retryable: true, lock: "none" });
  const error = new BusyError("busy", { lock: "jobs", cause: 7 });
  expect({ ...error }).toEqual({ _tag: "BusyError", retryable: true, lock: "jobs" });
  expect(error.cause).toBe(7);
});

it("accepts in instanceof the same error from another copy, and nothing else", () => {
  const OtherCopy = defineError("NoSuchElementError");
  expect(new OtherCopy() instanceof NoSuchElementError).toBe(true);
  for (const other of [new ThrownValueError(), { _tag: "NoSuchElementError" }, null, undefined, 7]) {
    expect(other instanceof NoSuchElementError).toBe(false);
  }
});

it("tells a user's subclass from its parent", () => {
  class NoSuchUser extends NoSuchElementError {}
  expect(new NoSuchUser() instanceof NoSuchElementError).toBe(true);
  expect(new NoSuchUser() instanceof NoSuchUser).toBe(true);
  expect(new NoSuchElementError() instanceof NoSuchUser).toBe(false);
});
