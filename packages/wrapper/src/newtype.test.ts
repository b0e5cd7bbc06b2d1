import { error, ok } from "@mon/core";
import { describe, expect, it, vi } from "vitest";
import { type Newtype, newtype } from "./index.js";

type Email = Newtype<string, "Email">;
const Email = newtype<Email>((raw) => raw.includes("@"));
const invalid = new TypeError('newtype: expected a value that passes its check, got "nobody"');

describe("a newtype", () => {
  it("is the bare value at run time", () => {
    expect(Email.of("a@example.com")).toBe("a@example.com");
    expect(Email.parse("a@example.com")).toEqual(ok("a@example.com"));
  });

  it("refuses an invalid value with a TypeError", () => {
    expect(() => Email.of("nobody")).toThrow(invalid);
    expect(Email.parse("nobody")).toEqual(error(invalid));
    expect(Email.is("nobody")).toBe(false);
  });

  it("passes every value when it has no check", () => {
    expect(newtype<Newtype<number, "Count">>().of(0)).toBe(0);
  });

  it("works detached, and hands the check the value alone", () => {
    const isValid = vi.fn((raw: string) => raw !== "");
    const { of, parse, is } = newtype<Email>(isValid);
    expect([["a"].map(of), ["b"].map(parse), ["c", ""].filter(is)]).toEqual([["a"], [ok("b")], ["c"]]);
    expect(isValid.mock.calls).toEqual([["a"], ["b"], ["c"], [""]]);
  });

  it("lets a throw in the check reach the caller of parse", () => {
    expect(() => newtype<Email>((raw) => !!JSON.parse(raw)).parse("{")).toThrow(SyntaxError);
  });

  it("refuses a check that is async or no function", () => {
    expect(() => newtype<Email>((() => Promise.reject(new Error("late"))) as never).is("a")).toThrow(
      "newtype: expected a boolean (isValid cannot be async), got a promise",
    );
    expect(() => newtype<Email>(/@/ as never)).toThrow("newtype: expected a function, got a RegExp");
  });
});
