import { expect, it } from "vitest";
import { describe, error, maybe, ok, refuse, show } from "./index.js";

it("describes a primitive as it prints, and an object by its message, tag or kind", () => {
  const values = [undefined, 7, Symbol("odd"), new Error("late"), { _tag: "Gone" }, new Map(), Object.create(null)];
  expect(values.map(describe)).toEqual(["undefined", "7", "Symbol(odd)", "late", "Gone", "a Map", "{}"]);
});

it("refuses a value by naming what was expected and what came", () => {
  expect(() => refuse("a Result", 7)).toThrow(new TypeError("Expected a Result, got 7"));
  expect(() => ok(1).flatMap(() => "" as never)).toThrow(new TypeError('Result.flatMap: expected a Result, got ""'));
});

it("shows values that would print alike in forms that tell them apart", () => {
  expect([1, 1n, "1", [1], () => 1].map(show)).toEqual(["1", "1n", '"1"', "an array", "a function"]);
  expect([Promise.resolve(), ok(1), maybe(1), maybe(1).stream()].map(show)).toEqual([
    "a promise",
    "a Result",
    "a Maybe",
    "a generator",
  ]);
});

it("shows the keys of an object, and no value but its tag, code and message", () => {
  class Login {
    password = "secret";
  }
  expect(show({ token: "secret", code: 401, _tag: "Denied", message: "no" })).toBe(
    '{ _tag: "Denied", code: 401, message: "no", token }',
  );
  expect(show(new Login())).toBe("Login { password }");
  expect(show({ code: { token: "secret" } })).toBe("{ code }");
  expect(show({ toString: () => "secret" })).toBe("{ toString }");
});

it("shows the code of an error that has no message, in orElseThrow", () => {
  expect(() => error({ code: "ENOENT", path: "/secret" }).orElseThrow()).toThrow(/^\{ code: "ENOENT", path \}$/);
});

it("keeps the end of a long message, in orElseThrow", () => {
  const message = `Failed query: select ${"column, ".repeat(400)}: duplicate key`;
  expect(() => error(new Error(message)).orElseThrow()).toThrow(message);
});

it("keeps a huge value short", () => {
  const text = "x".repeat(1_000_000);
  const manyKeys = Object.fromEntries(Array.from({ length: 10_000 }, (_, index) => [`key${index}`, index]));
  for (const value of [text, Symbol(text), 10n ** 10_000n, new Error(text), { [text]: 1 }, manyKeys, Buffer.from(text)]) {
    expect(show(value).length).toBeLessThan(100);
    expect(describe(value).length).toBeLessThan(500);
  }
});

it("has words for a value that throws when it is read", () => {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  expect([show(proxy), describe(proxy)]).toEqual(["an unreadable object", "an unreadable object"]);
});
