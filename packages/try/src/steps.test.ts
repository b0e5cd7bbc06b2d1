import { error, ok } from "@mon/core";
import { afterEach, describe, expect, it, vi } from "vitest";
import { AsyncTry, TimeoutError, Try } from "./index.js";
import { aborted, boom, deferred, never, other, outlasting, reason, throwing } from "./testing/fixtures.js";

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

const final = Object.assign(new Error("final"), { retryable: false });

async function onFakeClock(recipe) {
  vi.useFakeTimers({ now: 0 });
  const result = recipe.execute();
  await vi.runAllTimersAsync();
  return result;
}

async function waitsOf(options) {
  const times = [];
  await onFakeClock(AsyncTry.from(() => error(times.push(Date.now()))).retry(options));
  return times.slice(1).map((time, index) => time - times[index]);
}

async function runsOf(cause, options) {
  const f = vi.fn(() => error(cause));
  await AsyncTry.from(f)
    .retry({ delay: 0, ...options })
    .execute();
  return f.mock.calls.length;
}

describe("retry", () => {
  it("reruns all earlier steps and no later one, until a success", async () => {
    let runs = 0;
    const later = vi.fn(throwing(boom));
    const recipe = AsyncTry.of(() => ++runs)
      .filter((n) => n === 2)
      .retry({ attempts: 5, delay: 0 });
    expect(await recipe.map(later).execute()).toEqual(error(boom));
    expect([runs, later.mock.calls.length]).toEqual([2, 1]);
  });

  it("counts the first run, fails with the last error, and counts anew at each execute", async () => {
    let runs = 0;
    const recipe = AsyncTry.from(() => error(++runs)).retry({ delay: 0 });
    expect([await recipe.execute(), await recipe.execute()]).toEqual([error(3), error(6)]);
    expect(await runsOf(boom, { attempts: 1 })).toBe(1);
  });

  it.each([
    [{}, [100, 200]],
    [{ attempts: undefined, delay: undefined, factor: undefined, maxDelay: undefined, when: undefined }, [100, 200]],
    [{ attempts: 5, delay: 10, factor: 3, maxDelay: 100 }, [10, 30, 90, 100]],
    [{ delay: 20_000 }, [20_000, 30_000]],
    [{ attempts: 4, factor: 1e308 }, [100, 30_000, 30_000]],
  ])("with %o waits %j ms", async (options, waits) => {
    expect(await waitsOf({ ...options, jitter: false })).toEqual(waits);
  });

  it("by default draws each wait from 0 to its delay", async () => {
    vi.spyOn(Math, "random").mockReturnValueOnce(0.25).mockReturnValueOnce(0.75);
    expect(await waitsOf()).toEqual([25, 150]);
  });

  it("retries every error but one with retryable: false", async () => {
    expect([await runsOf(final), await runsOf(null), await runsOf({ retryable: 0 })]).toEqual([1, 3, 3]);
  });

  it.each([
    [RangeError, 3],
    [TypeError, 1],
    ["RangeError", 3],
    ["TypeError", 1],
    [() => true, 3],
    [async () => false, 1],
  ])("leaves the choice to the matcher %s", async (when, runs) => {
    expect(await runsOf(Object.assign(new RangeError(), { retryable: false }), { when })).toBe(runs);
  });

  it("calls onRetry before each wait, and waits for it", async () => {
    const calls = [];
    const onRetry = (...inputs) => {
      calls.push([...inputs, Date.now()]);
      return new Promise((resolve) => setTimeout(resolve, 5));
    };
    await onFakeClock(AsyncTry.error(boom).retry({ jitter: false, onRetry }));
    expect(calls).toEqual([
      [boom, 1, 0],
      [boom, 2, 105],
    ]);
  });

  it.each(["when", "onRetry"])("fails with a throw in %s", async (option) => {
    expect(
      await AsyncTry.error(boom)
        .retry({ [option]: throwing(other) })
        .execute(),
    ).toEqual(error(other));
  });

  it("ends a wait on abort, and leaves no timer", async () => {
    vi.useFakeTimers();
    const controller = new AbortController();
    const result = AsyncTry.error(boom).retry({ jitter: false }).execute(controller);
    await vi.advanceTimersByTimeAsync(50);
    controller.abort(reason);
    expect(await result).toEqual(error(reason));
    expect(vi.getTimerCount()).toBe(0);
  });

  it("abandons a pending onRetry on abort", async () => {
    expect(await aborted(AsyncTry.error(boom).retry({ onRetry: never }))).toEqual(error(reason));
  });

  it("can be stopped by a timeout when it has no delay and no end", async () => {
    const endless = AsyncTry.error(boom).retry({ attempts: 2, delay: 0 }).retry({ attempts: Infinity, delay: 0 });
    expect((await endless.timeout(20).execute()).error).toBeInstanceOf(TimeoutError);
  });

  describe.each([
    ["directly", (recipe) => recipe],
    ["through all", (recipe) => AsyncTry.all([recipe])],
    ["through another execution", (recipe) => AsyncTry.from(() => ({ execute: (options) => recipe.execute(options) }))],
  ])("around a nested Executable that outlasts a timeout, %s", (_, wrap) => {
    it.each([
      ["does not rerun one that succeeded", ok(1), 1],
      ["does not rerun one whose error forbids it", error(final), 1],
      ["reruns one that failed", error(boom), 4],
    ])("%s", async (_, outcome, runs) => {
      const nested = outlasting(outcome);
      const options = { attempts: 2, delay: 0, when: Error };
      const recipe = wrap(
        AsyncTry.from(() => nested)
          .map(String)
          .mapError(String),
      ).timeout(5);
      expect((await onFakeClock(recipe.retry(options).retry(options))).ok).toBe(false);
      expect(nested.runs).toBe(runs);
    });
  });

  it("reruns a Try that succeeded just before its sibling failed", async () => {
    for (let ticks = 0; ticks < 8; ticks++) {
      const f = vi.fn(throwing(boom));
      const delayed = AsyncTry.from(async () => {
        for (let tick = 0; tick < ticks; tick++) await undefined;
        return Try.ok(1);
      });
      await AsyncTry.all([delayed, AsyncTry.of(async () => f())])
        .retry({ delay: 0 })
        .execute();
      expect(f).toHaveBeenCalledTimes(3);
    }
  });

  it.each([
    [{ attempts: 0 }, "attempts must be a whole number from 1, got 0"],
    [{ attempts: 1.5 }, "attempts must be a whole number from 1, got 1.5"],
    [{ attempts: "3" }, 'attempts must be a whole number from 1, got "3"'],
    [{ delay: -1 }, "delay must be from 0 to 2147483647 ms, got -1"],
    [{ maxDelay: Infinity }, "maxDelay must be from 0 to 2147483647 ms, got Infinity"],
    [{ factor: NaN }, "factor must be a number from 0, got NaN"],
    [{ jitter: 1 }, "jitter must be a boolean, got 1"],
    [{ when: 503 }, "when must be a string or a function, got 503"],
    [{ onRetry: null }, "onRetry must be a function, got null"],
    [3, "options must be an object, got 3"],
  ])("refuses %o at the call", (options, message) => {
    expect(() => AsyncTry.ok(1).retry(options)).toThrow(new RangeError(`retry: ${message}`));
  });
});

describe("timeout", () => {
  it("aborts the earlier steps with a TimeoutError", async () => {
    const f = vi.fn(never);
    const result = await onFakeClock(
      AsyncTry.of(f)
        .recover(() => ok(1))
        .timeout(50),
    );
    expect(Date.now()).toBe(50);
    expect(result.error).toBeInstanceOf(TimeoutError);
    expect(result.error).toMatchObject({ _tag: "TimeoutError", name: "TimeoutError", message: "Timed out after 50 ms" });
    expect(f.mock.calls[0][0].signal.reason).toBe(result.error);
  });

  it("lets later steps recover, with a signal that is not aborted", async () => {
    const recipe = AsyncTry.of(never)
      .timeout(0)
      .recover("TimeoutError", (_, { signal }) => ok(signal.aborted));
    expect(await recipe.execute()).toEqual(ok(false));
  });

  it("starts at execute, and leaves no timer", async () => {
    vi.useFakeTimers();
    const recipes = [AsyncTry.ok(1).timeout(50), AsyncTry.error(2).timeout(50)];
    expect(await Promise.all(recipes.map((recipe) => recipe.execute()))).toEqual([ok(1), error(2)]);
    expect(vi.getTimerCount()).toBe(0);
  });

  it("does not limit later steps", async () => {
    const slow = () => new Promise((resolve) => setTimeout(resolve, 100, "done"));
    expect(await onFakeClock(AsyncTry.ok(1).timeout(50).map(slow))).toEqual(ok("done"));
  });

  it("limits each attempt before retry, and all of them after it", async () => {
    const f = vi.fn(never);
    const result = await onFakeClock(AsyncTry.of(f).timeout(100).retry({ attempts: 9, delay: 0 }).timeout(250));
    expect([result.error.message, f.mock.calls.length]).toEqual(["Timed out after 250 ms", 3]);
  });

  it("waits for the clean-up of the earlier steps", async () => {
    await onFakeClock(AsyncTry.using(Object, never, () => new Promise((resolve) => setTimeout(resolve, 30))).timeout(50));
    expect(Date.now()).toBe(80);
  });

  it("still aborts the signal of a finished timeout, so that a response body closes", async () => {
    const given = deferred();
    await aborted(
      AsyncTry.of(({ signal }) => given.resolve(signal))
        .timeout(60_000)
        .map(never),
    );
    expect((await given.promise).reason).toBe(reason);
  });

  it.each([-1, NaN, Infinity, 2 ** 31])("refuses %d at the call", (time) => {
    expect(() => AsyncTry.ok(1).timeout(time)).toThrow(new RangeError(`timeout must be from 0 to 2147483647 ms, got ${time}`));
  });
});
