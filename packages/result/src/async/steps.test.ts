import { setImmediate as nextTurn } from "node:timers/promises";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { monadLaws } from "../../../../tooling/testing/laws.js";
import { AsyncResult, error, ErrorResultError, ok, ThrownValueError, UnexpectedErrorResultError } from "../index.js";

const tooFar = new RangeError("too far");
const one = AsyncResult.ok(1);
const failed = AsyncResult.error(tooFar);
const never = () => expect.unreachable();

monadLaws<AsyncResult<number, string>>("AsyncResult", {
  of: AsyncResult.ok,
  flatMap: (result, next) => result.flatMap(next),
  map: (result, transform) => result.mapValue(transform),
  values: fc.oneof(fc.integer().map(AsyncResult.ok), fc.string().map(AsyncResult.error)),
});

type Callback = (...args: never[]) => unknown;
const later =
  (f: Callback) =>
  (...args: never[]) =>
    nextTurn().then(() => f(...args));

describe.each([
  ["sync", (f: Callback) => f],
  ["async", later],
])("with %s callbacks", (_name, as) => {
  const fail = as(() => {
    throw tooFar;
  });

  it("maps one side", async () => {
    expect(await one.map(as(String))).toEqual(ok("1"));
    expect(await one.mapValue(as(String))).toEqual(ok("1"));
    expect(await failed.mapError(as(String))).toEqual(error("RangeError: too far"));
  });

  it("continues with a Result, its plain shape or an AsyncResult", async () => {
    for (const next of [ok(2), { ok: true, value: 2 }, AsyncResult.ok(2)]) {
      expect(await one.flatMap(as(() => next))).toEqual(ok(2));
      expect(await one.andThen(as(() => next))).toEqual(ok(2));
      expect(await failed.recover(as(() => next))).toEqual(ok(2));
    }
  });

  it("rejects with a TypeError where a Result was expected", async () => {
    for (const result of [one.flatMap(as(() => 7)), one.andThen(as(() => 7)), failed.recover(as(() => 7))].map((r) =>
      r.then(never, String),
    )) {
      expect(await result).toMatch(/^TypeError: AsyncResult\.\w+: expected a Result, got 7$/);
    }
  });

  it("runs a returned function for the new value in andThen, and for its effect in thenWith", async () => {
    const effect = vi.fn(() => 2);
    expect(await one.andThen(as(() => as(effect)))).toEqual(ok(2));
    expect(await one.thenWith(as(() => as(effect)))).toEqual(ok(1));
    expect(effect).toHaveBeenCalledTimes(2);
  });

  it("filters, and hands makeError the value", async () => {
    expect(await one.filter(as(Boolean), never)).toEqual(ok(1));
    expect(await AsyncResult.ok(0).filter(as(Boolean), as(String))).toEqual(error("0"));
  });

  it("recovers from a matching error, and lets any other pass", async () => {
    for (const matcher of [RangeError, "RangeError", as(() => true)])
      expect(await failed.recover(matcher, as(ok))).toEqual(ok(tooFar));
    for (const matcher of [TypeError, "TypeError", as(() => false)])
      expect(await failed.recover(matcher, never)).toEqual(error(tooFar));
  });

  it("waits for side effects, and keeps the Result", async () => {
    const effect = vi.fn(() => error("ignored"));
    expect(await one.peek(as(effect)).onSuccess(as(effect)).finally(as(effect))).toEqual(ok(1));
    expect(await failed.onError(as(effect)).onError(RangeError, as(effect)).finally(as(effect))).toEqual(error(tooFar));
    expect(await failed.onError(TypeError, never)).toEqual(error(tooFar));
    expect(effect.mock.calls).toEqual([[1], [1], [], [tooFar], [tooFar], []]);
  });

  it("captures a failure in of, map, thenWith and the function that andThen gets", async () => {
    const results = [AsyncResult.of(fail), one.map(fail), one.thenWith(fail), one.thenWith(() => fail), one.andThen(() => fail)];
    for (const result of results) expect(await result.orElseGet((thrown) => thrown)).toBe(tooFar);
    const throwUndefined = as(() => {
      throw undefined;
    });
    expect(await one.map(throwUndefined)).toEqual(error(expect.any(ThrownValueError)));
  });

  it("rejects for a failure in any other step", async () => {
    for (const step of ["mapValue", "flatMap", "andThen", "filter", "peek", "finally", "match"] as const) {
      await expect(one[step](fail, never)).rejects.toBe(tooFar);
    }
    for (const step of ["mapError", "recover", "onError", "orElseGet"] as const) {
      await expect(AsyncResult.error("late")[step](fail)).rejects.toBe(tooFar);
    }
  });

  it("carries a rejection past every later step but finally", async () => {
    const cleanUp = vi.fn();
    await expect(one.mapValue(fail).map(never).recover(never).finally(as(cleanUp)).orElse(0)).rejects.toBe(tooFar);
    expect(cleanUp).toHaveBeenCalledOnce();
  });

  it("resolves to the value of the handler or the fallback", async () => {
    expect([await one.match(as(String), never), await one.fold(never, as(String))]).toEqual(["1", "1"]);
    const message = as((thrown: Error) => thrown.message);
    expect([await failed.match(never, message), await failed.fold(message, never)]).toEqual(["too far", "too far"]);
    expect([await one.orElse(7), await failed.orElse(7), await failed.orElseGet(message)]).toEqual([1, 7, "too far"]);
  });

  it("rejects in orElseThrow as a Result throws", async () => {
    expect(await one.orElseThrow(never)).toBe(1);
    await expect(failed.orElseThrow()).rejects.toThrow(ErrorResultError);
    await expect(failed.orElseThrow(RangeError)).rejects.toBe(tooFar);
    await expect(failed.orElseThrow(TypeError)).rejects.toThrow(UnexpectedErrorResultError);
    await expect(failed.orElseThrow(as((thrown) => [thrown]))).rejects.toEqual([tooFar]);
  });
});

it("skips the steps of the other variant", async () => {
  const skipped = failed.map(never).mapValue(never).flatMap(never).andThen(never).thenWith(never);
  expect(await skipped.filter(never, never).peek(never)).toEqual(error(tooFar));
  expect(await one.mapError(never).recover(never).onError(never)).toEqual(ok(1));
});

it("keeps a Result that map or of returns as the value", async () => {
  expect(await one.map(() => error("late"))).toEqual(ok(error("late")));
  expect(await AsyncResult.of(async () => error("late"))).toEqual(ok(error("late")));
});

it("is made from a Result or a promise of one, and rejects for anything else", async () => {
  expect(await AsyncResult.from({ ok: true, value: 1 })).toEqual(ok(1));
  expect(await AsyncResult.from(Promise.resolve(error("late")))).toEqual(error("late"));
  await expect(AsyncResult.from(Promise.reject(tooFar))).rejects.toBe(tooFar);
  await expect(AsyncResult.from(Promise.resolve(new Response()) as never)).rejects.toThrow(/AsyncResult.from: expected a Result/);
});
