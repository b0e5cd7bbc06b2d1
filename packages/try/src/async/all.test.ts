import { error, ok } from "@mon/core";
import { describe, expect, it, vi } from "vitest";
import { AsyncTry, Try } from "../index.js";
import { aborted, boom, deferred, isPending, never, other, outlasting, reason, throwing, turn } from "../testing/fixtures.js";

const later = (result) => AsyncTry.from(() => turn().then(() => result));

describe.each(["all", "allSettled", "any"])("AsyncTry.%s", (name) => {
  const undecided = name === "any" ? error(0) : ok(0);

  it.each([
    [undefined, 5],
    [Infinity, 5],
    [2, 2],
    [1, 1],
  ])("with a concurrency of %s runs %d at once", async (concurrency, expected) => {
    let [running, most, ended] = [0, 0, 0];
    const recipe = AsyncTry.of(() => (most = Math.max(most, ++running)))
      .flatMap(() => later(undecided))
      .finally(() => turn().then(() => [running--, ended++]));
    await AsyncTry[name](Array(5).fill(recipe), { concurrency }).execute();
    expect([most, ended]).toEqual([expected, 5]);
  });

  it("on abort starts no more, waits for the clean-up and gives the reason", async () => {
    const [f, cleaned] = [vi.fn(never), vi.fn()];
    const recipe = AsyncTry.of(f).finally(() => turn().then(cleaned));
    expect((await aborted(AsyncTry[name](Array(5).fill(recipe), { concurrency: 2 }))).error).toBe(reason);
    expect([f.mock.calls.length, cleaned.mock.calls.length]).toEqual([2, 2]);
  });

  it.each([0, -1, 1.5, NaN])("refuses a concurrency of %d at the call", (concurrency) => {
    const expected = new RangeError(`AsyncTry.${name}: concurrency must be a whole number from 1, got ${concurrency}`);
    expect(() => AsyncTry[name]([], { concurrency })).toThrow(expected);
  });
});

describe("AsyncTry.all", () => {
  it("takes recipes, Results, promises and Executables, and keeps their order", async () => {
    const items = [later(ok(1)), Try.ok(2), ok(3), Promise.resolve(ok(4)), { execute: async () => ok(5) }];
    expect(await AsyncTry.all(items).execute()).toEqual(ok([1, 2, 3, 4, 5]));
  });

  it("starts the next as soon as any one ends", async () => {
    const last = deferred();
    const items = [AsyncTry.of(() => last.promise), later(ok(2)), AsyncTry.of(() => last.resolve(1))];
    expect(await AsyncTry.all(items, { concurrency: 2 }).execute()).toEqual(ok([1, 2, undefined]));
  });

  it("at the first error starts no more, aborts the rest and waits for their clean-up", async () => {
    const [closing, running, unstarted] = [deferred(), vi.fn(never), vi.fn()];
    const items = [AsyncTry.of(running).finally(() => closing.promise), later(error(boom)), AsyncTry.of(unstarted)];
    const result = AsyncTry.all(items, { concurrency: 2 }).execute();
    await vi.waitFor(() => expect(running.mock.calls[0][0].signal.reason.name).toBe("AbortError"));
    expect(await isPending(result)).toBe(true);
    closing.resolve();
    expect(await result).toEqual(error(boom));
    expect(unstarted).not.toHaveBeenCalled();
  });

  it("reports the failed clean-up of an aborted recipe, and lets later steps recover", async () => {
    const onCleanupError = vi.fn();
    const recipe = AsyncTry.all([AsyncTry.of(never).finally(throwing(other)), later(error(boom))]);
    expect(await recipe.recover((cause) => ok(cause)).execute({ onCleanupError })).toEqual(ok(boom));
    expect(onCleanupError.mock.calls).toEqual([[other]]);
  });

  it("succeeds if every Executable did, in spite of an abort", async () => {
    const both = () => [outlasting(ok(1)), outlasting(ok(2))];
    expect(await aborted(AsyncTry.all(both()))).toEqual(ok([1, 2]));
    expect(await aborted(AsyncTry.all(both(), { concurrency: 1 }))).toEqual(error(reason));
  });

  it("leaves no rejection unhandled in a promise that it never reaches, or reaches late", async () => {
    expect(await AsyncTry.all([error(boom), Promise.reject(other)]).execute()).toEqual(error(boom));
    expect(await AsyncTry.all([later(ok(1)), Promise.reject(other)], { concurrency: 1 }).execute()).toEqual(error(other));
  });
});

describe("AsyncTry.allSettled", () => {
  it("gives every Result in the same shape", async () => {
    expect(await AsyncTry.allSettled([AsyncTry.of(throwing(boom)), later(ok(1))]).execute()).toEqual(ok([error(boom), ok(1)]));
    expect(await AsyncTry.allSettled({ a: Try.error(1) }).execute()).toEqual(ok({ a: error(1) }));
    expect(await AsyncTry.allSettled([]).execute()).toEqual(ok([]));
  });
});

describe("AsyncTry.any", () => {
  it("gives the first success, and aborts the rest but not the winner", async () => {
    const [loser, cleaned] = [vi.fn(never), vi.fn()];
    const winner = AsyncTry.of(async ({ signal }) => signal);
    const items = [AsyncTry.error(boom), AsyncTry.of(loser).finally(() => turn().then(cleaned)), winner];
    const { value } = await AsyncTry.any(items).execute();
    expect([value.aborted, loser.mock.calls[0][0].signal.aborted, cleaned.mock.calls.length]).toEqual([false, true, 1]);
  });

  it("fails with an AggregateError of every error, in the order given", async () => {
    const result = await AsyncTry.any([later(error(boom)), AsyncTry.error("no")]).execute();
    expect(result.error).toBeInstanceOf(AggregateError);
    expect(result.error.errors).toEqual([boom, "no"]);
    expect((await AsyncTry.any([]).execute()).error.errors).toEqual([]);
  });
});
