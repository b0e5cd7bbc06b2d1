import assert from "node:assert";
import { inspect } from "node:util";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { monadLaws } from "../../../tooling/testing/laws.js";
import {
  asResult,
  error,
  ErrorResultError,
  isResult,
  maybe,
  ok,
  type Result,
  ThrownValueError,
  UnexpectedErrorResultError,
} from "./index.js";

const tooFar = new RangeError("too far");
const failed = error(tooFar);
const never = () => expect.unreachable();
const fail = () => {
  throw tooFar;
};

function thrownBy(action: () => unknown): unknown {
  try {
    action();
  } catch (thrown) {
    return thrown;
  }
  return expect.unreachable();
}

monadLaws<Result<number, string>>("Result", {
  of: ok,
  flatMap: (result, next) => result.flatMap(next),
  map: (result, transform) => result.mapValue(transform),
  values: fc.oneof(fc.integer().map(ok), fc.string().map(error)),
});

describe("making one", () => {
  it("has its plain shape as its only own properties", () => {
    expect(Reflect.ownKeys(ok())).toEqual(["ok", "value"]);
    expect(Reflect.ownKeys(error(undefined))).toEqual(["ok", "error"]);
    expect([ok().isOkay(), ok().isError(), failed.isOkay(), failed.isError()]).toEqual([true, false, false, true]);
  });

  it("revives a plain shape, where a missing value or error is undefined", () => {
    expect(asResult({ ok: true, value: 1 })).toEqual(ok(1));
    expect(asResult({ ok: true })).toStrictEqual(ok(undefined));
    expect(asResult({ ok: false })).toStrictEqual(error(undefined));
  });

  it("refuses anything else, a fetch Response too", () => {
    for (const other of [null, 1, {}, { ok: 1 }, new Response()]) expect(() => asResult(other)).toThrow(/Expected a Result/);
  });

  it("is known by its brand, also from another copy", async () => {
    vi.resetModules();
    const other = await import("./index.js");
    expect(other.ok).not.toBe(ok);
    expect([other.ok(), other.error(1), { ok: true }, maybe(1), null].map(isResult)).toEqual([true, true, false, false, false]);
    expect(ok(1).flatMap(other.ok).orElse(0)).toBe(1);
  });
});

describe("steps that capture", () => {
  const steps: Record<string, (f: () => unknown) => Result<unknown, unknown>> = {
    map: (f) => ok(1).map(f),
    "the function that andThen gets": (f) => ok(1).andThen(() => f),
    thenWith: (f) => ok(1).thenWith(f as never),
    "the function that thenWith gets": (f) => ok(1).thenWith(() => f),
    reduce: (f) => ok(1).reduce(ok(2), f),
  };

  it.each(Object.entries(steps))("%s turns a throw into the error", (_name, step) => {
    expect(step(fail).orElseGet((thrown) => thrown)).toBe(tooFar);
    const thrown = step(() => {
      throw undefined;
    });
    expect(thrown).toEqual(error(expect.any(ThrownValueError)));
  });

  it.each(Object.entries(steps))("%s fails on a promise with a TypeError that names AsyncResult", (_name, step) => {
    expect(() => step(async () => fail()).orElseThrow(TypeError)).toThrow(/use AsyncResult/);
  });

  it("give the new value, but for thenWith, which keeps the old one", () => {
    const effect = vi.fn();
    expect(ok(1).map(String)).toEqual(ok("1"));
    expect(ok(1).andThen((n) => () => n + 1)).toEqual(ok(2));
    expect(ok(1).thenWith((n) => () => effect(n))).toEqual(ok(1));
    expect(effect.mock.calls).toEqual([[1]]);
  });

  it("give in reduce the receiver's error, else the other's, else both values combined", () => {
    expect(error("first").reduce(error("second"), never)).toEqual(error("first"));
    expect(ok(1).reduce({ ok: false, error: "second" }, never)).toEqual(error("second"));
    expect(ok(5).reduce(ok(3), (a, b) => a - b)).toEqual(ok(2));
  });
});

describe("the other steps", () => {
  it("let a throw reach the caller", () => {
    const one = ok(1);
    for (const step of ["mapValue", "flatMap", "andThen", "filter", "peek", "onSuccess", "maybe"] as const) {
      expect(() => one[step](fail, never)).toThrow(tooFar);
    }
    for (const step of ["mapError", "recover", "onError"] as const) expect(() => error(1)[step](fail)).toThrow(tooFar);
  });

  it("are skipped on the other variant", () => {
    const mapped = failed.map(never).mapValue(never).flatMap(never).andThen(never).thenWith(never);
    expect(mapped.filter(never, never).peek(never).maybe(never)).toBe(failed);
    const one = ok(1);
    expect(one.mapError(never).recover(never).recover(never, never).onError(never).onErrorThrow(never)).toBe(one);
  });

  it("map one side", () => {
    expect([ok(1).mapValue(String), error(1).mapError(String)]).toEqual([ok("1"), error("1")]);
  });

  it("continue with a Result or its plain shape, and name anything else", () => {
    expect(ok(1).flatMap(error)).toEqual(error(1));
    expect(ok(1).andThen(() => ({ ok: true, value: 2 }))).toEqual(ok(2));
    expect(() => ok(1).flatMap(() => 2 as never)).toThrow("Result.flatMap: expected a Result, got 2");
  });

  it("hand the refused value to filter's makeError", () => {
    expect([0, 1].map((n) => ok(n).filter(Boolean, (value) => `got ${value}`))).toEqual([error("got 0"), ok(1)]);
  });

  it("give a Just in maybe where the predicate holds and the value is not absent", () => {
    expect([0, 1].map((n) => ok(n).maybe((value) => value < 1))).toEqual([ok(maybe(0)), ok(maybe(null))]);
    expect(ok(null).maybe(() => true)).toEqual(ok(maybe(null)));
  });

  it("return the receiver after a side effect", () => {
    const effect = vi.fn();
    const one = ok(1);
    expect(one.peek(effect).onSuccess(effect)).toBe(one);
    expect(failed.onError(effect).onError(RangeError, effect).onError(TypeError, never)).toBe(failed);
    expect(effect.mock.calls).toEqual([[1], [1], [tooFar], [tooFar]]);
  });

  it("recover from a matching error, and let any other pass", () => {
    expect(failed.recover(ok)).toEqual(ok(tooFar));
    for (const matcher of [RangeError, "RangeError", () => true]) expect(failed.recover(matcher, ok)).toEqual(ok(tooFar));
    for (const matcher of [TypeError, "TypeError", () => false]) expect(failed.recover(matcher, never)).toBe(failed);
  });

  it("throw in onErrorThrow only for a matching error", () => {
    expect(thrownBy(() => failed.onErrorThrow((e) => e.message))).toBe("too far");
    expect(thrownBy(() => failed.onErrorThrow(RangeError, (e) => e.message))).toBe("too far");
    expect(failed.onErrorThrow(TypeError, never)).toBe(failed);
  });
});

describe("leaving", () => {
  it("takes the value's handler first in match, and the error's in fold", () => {
    expect([ok(1).match(String, never), error(2).match(never, String)]).toEqual(["1", "2"]);
    expect([ok(1).fold(never, String), error(2).fold(String, never)]).toEqual(["1", "2"]);
  });

  it("falls back only for an error", () => {
    expect([ok(0).orElse(7), ok(0).orElseGet(never), ok(0).orElseThrow(never), ok(0).orElseThrowUnchecked()]).toEqual([
      0, 0, 0, 0,
    ]);
    expect([failed.orElse(7), failed.orElseGet((e) => e.message)]).toEqual([7, "too far"]);
  });

  it("throws an ErrorResultError with the error as cause and its message", () => {
    expect(thrownBy(() => failed.orElseThrow())).toEqual(new ErrorResultError("too far", { cause: tooFar }));
    expect(thrownBy(() => error("late").orElseThrowUnchecked())).toEqual(new ErrorResultError("late", { cause: "late" }));
  });

  it("throws the error itself only if it is of the given class", () => {
    expect(thrownBy(() => failed.orElseThrow(RangeError))).toBe(tooFar);
    expect(thrownBy(() => failed.orElseThrow(Error))).toBe(tooFar);
    expect(thrownBy(() => failed.orElseThrow(TypeError))).toEqual(new UnexpectedErrorResultError("too far", { cause: tooFar }));
  });

  it("throws what makeError returns", () => {
    expect(thrownBy(() => failed.orElseThrow((e) => [e]))).toEqual([tooFar]);
  });

  it("can be awaited unchanged", async () => {
    expect(await failed).toBe(failed);
  });
});

describe("as a value", () => {
  it("prints its variant and what it holds", () => {
    expect([inspect(ok(1)), inspect(error("late"))]).toEqual(["Ok { ok: true, value: 1 }", "Err { ok: false, error: 'late' }"]);
  });

  it("compares by content", () => {
    expect(failed).toEqual(error(new RangeError("too far")));
    assert.deepStrictEqual(failed, error(new RangeError("too far")));
    const unequal = [
      [ok(1), ok(2)],
      [ok(1), error(1)],
      [error(1), error(2)],
      [failed, error(new RangeError("too near"))],
      [ok(new Set([1])), ok(new Set([2]))],
    ];
    for (const [left, right] of unequal) {
      expect(left).not.toEqual(right);
      assert.notDeepStrictEqual(left, right);
    }
  });
});
