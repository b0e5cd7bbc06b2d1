import { defineError, error, ok } from "@mon/core";
import { afterEach, describe, expect, it, vi } from "vitest";
import { AsyncTry, each, TimeoutError } from "../index.js";
import { boom, never, other, throwing } from "../testing/fixtures.js";

afterEach(() => vi.useRealTimers());

const CommitUnknownError = defineError("CommitUnknownError", { retryable: false });
const LockLostError = defineError("LockLostError");

describe.each([
  ["CommitUnknownError", CommitUnknownError, {}],
  ["LockLostError", LockLostError, { retryable: false }],
])("work that ends in a %s, and so may have committed", (tag, Class, fields) => {
  async function runsOf(arrange, options) {
    const pay = { execute: vi.fn(async () => error(new Class("unknown", fields))) };
    await arrange(pay)
      .retry({ delay: 0, ...options })
      .execute();
    return pay.execute.mock.calls.length;
  }
  const from = (pay) => AsyncTry.from(() => pay);

  it.each([
    ["as it is", from],
    ["wrapped", (pay) => from(pay).mapError((cause) => new Error("failed", { cause }))],
    ["replaced", (pay) => from(pay).mapError(() => "failed")],
    ["thrown in a step", (pay) => AsyncTry.of(async () => (await pay.execute()).orElseThrow())],
    ["in any", (pay) => AsyncTry.any([from(pay).mapError(String)])],
    ["beside an earlier error in all", (pay) => AsyncTry.all([pay, AsyncTry.of(async () => 1).flatMap(async () => error(boom))])],
    ["passed over by allSettled", (pay) => AsyncTry.allSettled([pay]).map(throwing(boom))],
    ["in each", (pay) => each([pay], (item) => from(item).mapError(String), { concurrency: 1 })],
    ["in another execution", (pay) => from({ execute: (options) => from(pay).mapError(String).execute(options) })],
    ["in an inner retry", (pay) => from(pay).mapError(String).retry({ delay: 0 })],
    ["from a clean-up", (pay) => AsyncTry.ok(1).finally(() => from(pay).mapError(String))],
    ["handed on by recover", (pay) => from(pay).recover((cause) => error(new Error("failed", { cause })))],
    ["past a recover that does not match", (pay) => from(pay).mapError(String).recover(RangeError, ok)],
  ])("is not run again when the error comes %s", async (_, arrange) => {
    for (const when of [undefined, () => true, Error]) expect(await runsOf(arrange, { when })).toBe(1);
  });

  it("is run again if when is that very tag or class, or a recover has dealt with it", async () => {
    expect(await runsOf(from, { when: tag })).toBe(3);
    expect(await runsOf(from, { when: Class })).toBe(3);
    expect(await runsOf((pay) => from(pay).recover(tag, () => error(boom)))).toBe(3);
    expect(await runsOf((pay) => AsyncTry.all([from(pay).mapError(String)]).recover(() => error(boom)))).toBe(3);
  });
});

it("retries a lost lease whose work had not finished, and no plain value with retryable: false", async () => {
  const [lost, final] = [vi.fn(throwing(new LockLostError())), vi.fn(() => Promise.reject({ retryable: false }))];
  for (const step of [lost, final]) await AsyncTry.of(step).retry({ delay: 0 }).execute();
  expect([lost.mock.calls.length, final.mock.calls.length]).toEqual([3, 1]);
});

describe("delayFor", () => {
  async function startsWith(delayFor) {
    vi.useFakeTimers({ now: 0 });
    const starts = [];
    const recipe = AsyncTry.from(() => starts.push(Date.now()) && error(boom));
    const result = recipe.retry({ jitter: false, maxDelay: 5_000, delayFor }).execute();
    await vi.runAllTimersAsync();
    return [starts, (await result).error];
  }

  it("replaces the backoff, and may be async", async () => {
    expect(await startsWith(async (cause, attempt) => (cause === boom ? attempt * 1_000 : 0))).toEqual([[0, 1_000, 3_000], boom]);
  });

  it.each([undefined, NaN, -1])("keeps the backoff for %s", async (delay) => {
    expect(await startsWith(() => delay)).toEqual([[0, 100, 300], boom]);
  });

  it("ends the retries above maxDelay, with its throw, and with what is no number", async () => {
    expect(await startsWith(() => 5_001)).toEqual([[0], boom]);
    expect(await startsWith(throwing(other))).toEqual([[0], other]);
    expect(String((await startsWith(() => "120"))[1])).toMatch(/^TypeError: retry: delayFor: expected a number.*got "120"/);
  });
});

describe("a TimeoutError", () => {
  async function* stalling() {
    yield* [1, 2, 3];
    await never();
  }

  it.each([
    ["a wait", () => error(boom), 60_000],
    ["a later attempt", vi.fn(never).mockReturnValueOnce(error(boom)), 0],
  ])("that ends a retry during %s has the last failure as its cause", async (_, attempt, delay) => {
    const result = await AsyncTry.from(attempt).retry({ delay, jitter: false }).timeout(50).execute();
    expect([result.error.name, result.error.cause]).toEqual(["TimeoutError", boom]);
  });

  it("has no cause if no attempt had failed, or if it is the caller's reason", async () => {
    const { error: timeout } = await AsyncTry.of(never).retry().timeout(1).execute();
    const controller = new AbortController();
    const result = await AsyncTry.error(boom)
      .retry({ onRetry: () => controller.abort(timeout) })
      .execute(controller);
    expect(result.error).toBe(timeout);
    expect(timeout).not.toHaveProperty("cause");
  });

  it.each([
    ["alone", (recipe) => recipe],
    ["in retries", (recipe) => recipe.retry({ attempts: 2, delay: 0 }).retry({ attempts: 1 })],
    ["in lists", (recipe) => AsyncTry.all([each([1, 2], () => recipe, { concurrency: 2 })])],
    ["while each waits for its source", (recipe) => each(stalling, () => recipe, { concurrency: Infinity })],
    ["in another execution", (recipe) => AsyncTry.from(() => ({ execute: (options) => recipe.execute(options) }))],
  ])("%s has a stack that reaches the function which awaits execute", async (_, wrap) => {
    async function loadTheInvoice() {
      return await wrap(AsyncTry.of(never).timeout(1)).execute();
    }
    const result = await loadTheInvoice();
    expect(result.error).toBeInstanceOf(TimeoutError);
    expect(result.error.stack).toContain("loadTheInvoice");
  });
});
