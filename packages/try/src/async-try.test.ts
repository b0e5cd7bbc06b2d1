import { getEventListeners } from "node:events";
import { error, ok } from "@mon/core";
import { describe, expect, it, vi } from "vitest";
import { AsyncTry, ThrownValueError, Try } from "./index.js";
import { aborted, boom, deferred, isPending, never, other, outlasting, reason, throwing, turn } from "./testing/fixtures.js";

describe("async steps", () => {
  it("waits for every callback, and hands each a signal last", async () => {
    const signals = [];
    const later =
      (value) =>
      async (...inputs) => {
        signals.push({ ...inputs.at(-1) }.signal);
        return value;
      };
    const recipe = AsyncTry.of(later(1))
      .map(later(2))
      .peek(later(3))
      .flatMap(later(AsyncTry.from(later(ok(4)))))
      .filter(later(false), later("filtered"))
      .mapError(later("mapped"))
      .recover(async () => false, throwing(boom))
      .recover(async (cause) => cause === "mapped", later(AsyncTry.using(later(5), later(6), String)));
    expect(await recipe.execute()).toEqual(ok(6));
    expect(signals.map((signal) => signal instanceof AbortSignal && !signal.aborted)).toEqual(Array(11).fill(true));
  });

  it("gives a promise even if no step was async", () => {
    expect(AsyncTry.ok(1).execute()).toBeInstanceOf(Promise);
  });

  it("calls the then of a lazy query once", async () => {
    const query = { then: vi.fn((resolve) => resolve(1)) };
    expect(
      await AsyncTry.of(() => query)
        .timeout(60_000)
        .execute(),
    ).toEqual(ok(1));
    expect(query.then).toHaveBeenCalledOnce();
  });

  it("continues with any Executable, and captures its faults", async () => {
    const nest = (execute) => AsyncTry.from(() => ({ execute })).execute();
    expect(await nest(async () => ({ ok: true, value: 1 }))).toEqual(ok(1));
    expect(await nest(throwing(boom))).toEqual(error(boom));
    expect(await nest(() => Promise.reject(boom))).toEqual(error(boom));
    expect(await nest(async () => 7)).toEqual(error(new TypeError("execute: expected a Result, got 7")));
  });

  it("runs any Executable that use returns before the release", async () => {
    const log = [];
    const executable = { execute: async () => ok(log.push("execute")) };
    expect(
      await AsyncTry.using(
        Object,
        () => executable,
        () => log.push("release"),
      ).execute(),
    ).toEqual(ok(1));
    expect(log).toEqual(["execute", "release"]);
  });

  it("prefers Symbol.asyncDispose, and waits for it", async () => {
    const closing = deferred();
    const resource = { [Symbol.asyncDispose]: () => closing.promise, [Symbol.dispose]: throwing(boom) };
    const result = AsyncTry.using(
      async () => resource,
      () => 1,
    ).execute();
    expect(await isPending(result)).toBe(true);
    closing.resolve();
    expect(await result).toEqual(ok(1));
  });
});

describe("abort", () => {
  it("starts no step on a signal that is already aborted, but runs finally", async () => {
    const [f, cleanUp] = [vi.fn(), vi.fn()];
    const recipes = [AsyncTry.of(f), AsyncTry.ok(1), AsyncTry.error(1), AsyncTry.using(f, f, f), AsyncTry.of(f).timeout(9)];
    for (const together of [AsyncTry.all, AsyncTry.allSettled, AsyncTry.any]) recipes.push(together([]), together([Try.of(f)]));
    for (const recipe of recipes)
      expect((await recipe.finally(cleanUp).execute({ signal: AbortSignal.abort(reason) })).error).toBe(reason);
    expect(f).not.toHaveBeenCalled();
    expect(cleanUp).toHaveBeenCalledTimes(recipes.length);
  });

  it("starts no further step, recover, mapError and retry included", async () => {
    const f = vi.fn();
    const recipe = AsyncTry.of(never).map(f).recover(f).recover(f, f).mapError(f).retry({ when: f, onRetry: f });
    expect((await aborted(recipe)).error).toBe(reason);
    expect(f).not.toHaveBeenCalled();
  });

  it("sees an abort that a synchronous step makes", async () => {
    const controller = new AbortController();
    expect(await AsyncTry.of(() => controller.abort(reason)).execute(controller)).toEqual(error(reason));
  });

  it("wraps a reason that is no Error, and hands callbacks the reason itself", async () => {
    const controller = new AbortController();
    const f = vi.fn(never);
    const result = AsyncTry.of(f).timeout(60_000).execute(controller);
    controller.abort("stop");
    expect(await result).toEqual(error(new ThrownValueError("stop", { cause: "stop" })));
    expect(f.mock.calls[0][0].signal.reason).toBe("stop");
  });

  it("gives the reason, not what a callback rejects with in answer", async () => {
    const answering = ({ signal }) => new Promise((_, reject) => signal.addEventListener("abort", () => reject(other)));
    expect((await aborted(AsyncTry.of(answering))).error).toBe(reason);
  });

  it("abandons a pending promise, whose late rejection is not unhandled", async () => {
    const work = deferred();
    expect(await aborted(AsyncTry.of(() => work.promise))).toEqual(error(reason));
    work.reject(boom);
    await turn();
  });

  it("runs release and finally at once, with no signal, and waits for them", async () => {
    const closing = deferred();
    const [release, cleanUp] = [vi.fn(() => closing.promise), vi.fn()];
    const result = aborted(AsyncTry.using(() => "file", never, release).finally(cleanUp));
    await turn();
    expect(await isPending(result)).toBe(true);
    closing.resolve();
    expect(await result).toEqual(error(reason));
    expect([release.mock.calls, cleanUp.mock.calls]).toEqual([[["file"]], [[]]]);
  });

  it.each([
    ["a value", () => "file"],
    ["a settled promise", async () => "file"],
  ])("waits for the release of a resource that came as %s just before the abort", async (_, acquire) => {
    const [controller, closing, use] = [new AbortController(), deferred(), vi.fn()];
    const result = AsyncTry.using(acquire, use, () => closing.promise).execute(controller);
    controller.abort(reason);
    expect(await isPending(result)).toBe(true);
    closing.resolve();
    expect(await result).toEqual(error(reason));
    expect(use).not.toHaveBeenCalled();
  });

  it("releases a resource that arrives after the abort, and reports if that fails", async () => {
    const [opening, use, release, onCleanupError] = [deferred(), vi.fn(), vi.fn(() => Promise.reject(boom)), vi.fn()];
    expect(
      await aborted(
        AsyncTry.using(() => opening.promise, use, release),
        { onCleanupError },
      ),
    ).toEqual(error(reason));
    opening.resolve("file");
    await turn();
    expect([use.mock.calls, release.mock.calls, onCleanupError.mock.calls]).toEqual([[], [["file"]], [[boom]]]);
  });

  it("releases nothing if acquire fails after the abort", async () => {
    const [opening, release, onCleanupError] = [deferred(), vi.fn(), vi.fn()];
    await aborted(
      AsyncTry.using(() => opening.promise, String, release),
      { onCleanupError },
    );
    opening.reject(boom);
    await turn();
    expect([release.mock.calls, onCleanupError.mock.calls]).toEqual([[], []]);
  });

  it("waits for a nested Executable, whose real outcome is the result if no step is left", async () => {
    const nest = (outcome) => AsyncTry.from(() => outlasting(outcome));
    expect(await aborted(nest(ok(1)))).toEqual(ok(1));
    expect(await aborted(nest(error(boom)))).toEqual(error(boom));
    expect(await aborted(nest(ok(1)).recover(throwing(boom)).finally(String).retry())).toEqual(ok(1));
    expect(await aborted(nest(ok(1)).map(String))).toEqual(error(reason));
  });

  it("aborts an execution that starts inside an abort listener", async () => {
    const f = vi.fn();
    const inner = deferred();
    const listening = ({ signal }) => {
      signal.addEventListener("abort", () => inner.resolve(AsyncTry.of(f).execute({ signal })));
      return never();
    };
    await aborted(AsyncTry.of(listening));
    expect(await inner.promise).toEqual(error(reason));
    expect(f).not.toHaveBeenCalled();
  });

  it("keeps listening for one execution when another on the same signal ends", async () => {
    const controller = new AbortController();
    const waiting = AsyncTry.of(never).execute(controller);
    await AsyncTry.of(turn).execute(controller);
    controller.abort(reason);
    expect(await waiting).toEqual(error(reason));
    expect(getEventListeners(controller.signal, "abort")).toEqual([]);
  });

  it("unlinks a callback's signal once the result is out", async () => {
    const controller = new AbortController();
    const { value } = await AsyncTry.of(({ signal }) => signal).execute(controller);
    controller.abort();
    expect(value.aborted).toBe(false);
  });

  it("refuses a signal that is none at the call", async () => {
    expect(() => AsyncTry.ok(1).execute({ signal: new AbortController() })).toThrow(
      "signal must be an AbortSignal, got an AbortController",
    );
    expect(await AsyncTry.ok(1).execute({ signal: undefined })).toEqual(ok(1));
  });
});
