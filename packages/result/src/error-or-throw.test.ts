import { expect, it } from "vitest";
import { error, errorOrThrow, NoSuchElementError, ok, Result } from "./index.js";

it("gives the error, whatever it is, of a plain shape too", () => {
  const late = new Error("late");
  expect(Result.errorOrThrow(error(late))).toBe(late);
  expect(errorOrThrow(error(undefined))).toBeUndefined();
  expect(errorOrThrow({ ok: false, error: "late" })).toBe("late");
});

it("throws for a success, with the value's short form in the message and the value as cause", () => {
  const user = { name: "Ada", password: "secret" };
  const thrown = Result.of(() => errorOrThrow(ok(user))).match(
    () => expect.unreachable(),
    (thrown) => thrown,
  );

  expect(thrown).toBeInstanceOf(NoSuchElementError);
  expect(thrown.message).toBe("Result.errorOrThrow: expected an error, got ok({ name, password })");
  expect(thrown.cause).toBe(user);
});

it("refuses a promise that was not awaited", () => {
  expect(() => errorOrThrow(Promise.resolve(error("late")) as never)).toThrow(/^Result.errorOrThrow: .*got a promise$/);
});
