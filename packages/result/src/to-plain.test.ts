import { runInNewContext } from "node:vm";
import { defineError, maybe } from "@mon/core";
import { describe, expect, it } from "vitest";
import { error, from, ok, TaggedError, toPlain, validate } from "./index.js";

class Failed extends TaggedError("Failed")<Record<"detail", unknown>> {}
const plainOf = (failure: unknown) => (toPlain(error(failure)) as { error: unknown }).error;
const detailOf = (detail: unknown) => (plainOf(new Failed({ detail })) as { detail: unknown }).detail;

const leaky = Object.assign(new Error("refused"), { code: "E401", headers: { authorization: "secret" }, toJSON: () => "secret" });
const redacted = { name: "Error", message: "refused", code: "E401" };

describe("the format", () => {
  it("is an object of no class that holds the value as it is", () => {
    const value = new Map([[1, new Date()]]);
    expect(toPlain(ok(value))).toStrictEqual({ ok: true, value });
    expect(from(toPlain(ok(value))).orElseThrow()).toBe(value);
  });

  it("keeps an error that is plain data", () => {
    for (const data of ["late", 0, null, undefined, { _tag: "Late", by: [1] }]) expect(plainOf(data)).toStrictEqual(data);
  });

  it("keeps a tagged error's fields, and no stack", () => {
    expect(JSON.stringify(toPlain(error(new Failed({ detail: 7, message: "why", cause: "late" }))))).toBe(
      '{"ok":false,"error":{"name":"Failed","message":"why","_tag":"Failed","cause":"late","detail":7}}',
    );
  });

  it("keeps only name, message, _tag, code and cause of any other Error", () => {
    const tagged = Object.assign(runInNewContext("new TypeError('odd', { cause: 1 })"), { _tag: "Odd", token: "secret" });
    expect(plainOf(tagged)).toStrictEqual({ name: "TypeError", message: "odd", _tag: "Odd", cause: 1 });
    expect(plainOf(new DOMException("stop", "AbortError"))).toStrictEqual({ name: "AbortError", message: "stop", code: 20 });
    expect(plainOf(leaky)).toStrictEqual(redacted);
  });

  it("takes __proto__ as data", () => {
    const failure = new Failed(JSON.parse('{"__proto__":{"__proto__":1}}'));
    expect(JSON.stringify(plainOf(failure))).toContain('"__proto__":{"__proto__":1}');
  });
});

describe("a foreign error leaks no field", () => {
  it("as a cause", () => {
    expect(plainOf(new Error("outer", { cause: leaky }))).toStrictEqual({ name: "Error", message: "outer", cause: redacted });
  });

  it("among the errors of validate, however often it appears", () => {
    expect(toPlain(validate([error(leaky), error(leaky)]))).toStrictEqual({ ok: false, error: [redacted, redacted] });
    expect(toPlain(validate({ user: error(leaky) }))).toStrictEqual({ ok: false, error: { user: redacted } });
  });

  it("inside whatever a tagged error holds", () => {
    class Attempt {
      failure = leaky;
    }
    expect(detailOf({ attempts: [new Attempt()] })).toStrictEqual({ attempts: [{ failure: redacted }] });
    expect(detailOf(new Map([["a", new Set([leaky])]]))).toStrictEqual(new Map([["a", new Set([redacted])]]));
    expect(detailOf(maybe(leaky))).toStrictEqual({ present: true, value: redacted });
    expect(detailOf({ toJSON: () => [leaky] })).toStrictEqual([redacted]);
  });

  it("in a Result that one of mon's errors holds", () => {
    const LockLostError = defineError("LockLostError", { retryable: false });
    expect(plainOf(new LockLostError("lost", { result: error(leaky) }))).toStrictEqual({
      name: "LockLostError",
      message: "lost",
      _tag: "LockLostError",
      retryable: false,
      result: { ok: false, error: redacted },
    });
  });
});

describe("what cannot travel", () => {
  it("keeps dates and bytes, turns a URL into text, and drops functions and symbols", () => {
    const kept = { at: new Date(0), bytes: new Uint8Array([1]) };
    const detail = detailOf({ ...kept, url: new URL("https://example.com/"), retry() {}, kind: Symbol() });
    expect(structuredClone(detail)).toStrictEqual({ ...kept, url: "https://example.com/" });
  });

  it("ends a cycle", () => {
    const first = new Error("first");
    first.cause = new Error("second", { cause: first });
    expect(plainOf(first)).toStrictEqual({ name: "Error", message: "first", cause: { name: "Error", message: "second" } });
  });

  it("follows causes far deeper than the stack", () => {
    let cause: unknown = leaky;
    for (let depth = 0; depth < 100_000; depth++) cause = { cause };
    let plain = plainOf(cause) as { cause?: unknown };
    while (plain.cause) plain = plain.cause;
    expect(plain).toStrictEqual(redacted);
  });
});
