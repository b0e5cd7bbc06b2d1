import { getEventListeners } from "node:events";
import { createRequire } from "node:module";
import { PassThrough, Readable } from "node:stream";
import { error, maybe, ok } from "@mon/core";
import { describe, expect, it, vi } from "vitest";
import { AsyncTry, each, stream } from "../index.js";
import { aborted, boom, deferred, never, other, outlasting, reason, turn } from "../testing/fixtures.js";

const later = (value, turns = 1) =>
  AsyncTry.of(async () => {
    for (let count = 0; count < turns; count++) await turn();
    return value;
  });

async function collect(results) {
  const all = [];
  for await (const result of results) all.push(result);
  return all;
}

/** Counts from 0 for ever, or until it fails at `failAt`, and logs what is asked of it. */
function counting(isAsync, failAt = Infinity) {
  const state = { taken: 0, closed: 0 };
  const next = () => {
    if (state.taken === failAt) throw boom;
    return { done: false, value: state.taken++ };
  };
  const close = () => ({ done: true, value: state.closed++ });
  const source = isAsync
    ? { [Symbol.asyncIterator]: () => ({ next: async () => next(), return: () => turn().then(close) }) }
    : { [Symbol.iterator]: () => ({ next, return: close }) };
  return { source, state };
}

describe.each([
  ["each", each],
  ["stream", stream],
])("%s", (name, over) => {
  it.each([ok([1]), maybe([1]), AsyncTry.ok([1]), Promise.resolve([1]), { a: 1 }, 3])("refuses %o as a source", (source) => {
    expect(() => over(source, ok, { concurrency: 1 })).toThrow(`${name}: expected an iterable, an async iterable or a function`);
  });

  it("requires a function and a concurrency", () => {
    expect(() => over([], 1, { concurrency: 1 })).toThrow(`${name}: expected a function, got 1`);
    expect(() => over([], ok)).toThrow(new RangeError(`${name}: concurrency must be a whole number from 1, got undefined`));
    expect(() => over([], ok, 4)).toThrow(`${name}: options must be an object, got 4`);
  });

  const lastResultOf = async (work) => (over === each ? work.execute() : (await collect(work)).at(-1));

  it.each([
    [undefined, "the source to give an iterator, got undefined"],
    [{ next: () => 3 }, "the source's next to give { done, value }, got 3"],
    [{ next: async () => ({ done: true }) }, "the source's next to give { done, value }, got a promise"],
  ])("refuses %o as a source's iterator", async (iterator, message) => {
    const result = await lastResultOf(over({ [Symbol.iterator]: () => iterator }, ok, { concurrency: 1 }));
    expect(result.error).toEqual(new TypeError(`${name}: expected ${message}`));
  });

  it.each([
    ["Node", () => Readable.from([1])],
    ["web", () => Readable.toWeb(Readable.from([1]))],
  ])("refuses a %s stream that a function gives a second time", async (_, open) => {
    const source = open();
    const work = over(() => source, ok, { concurrency: 1 });
    expect((await lastResultOf(work)).ok).toBe(true);
    expect(String((await lastResultOf(work)).error)).toMatch(/^TypeError: .*makes a new one/);
  });

  it("reads any other async iterable as often as a function gives it", async () => {
    const pages = {
      async *[Symbol.asyncIterator]() {
        yield 1;
      },
    };
    const work = over(() => pages, ok, { concurrency: 1 });
    const expected = ok(over === each ? [1] : 1);
    expect([await lastResultOf(work), await lastResultOf(work)]).toEqual([expected, expected]);
  });
});

describe("each", () => {
  it.each([
    ["an array", () => [3, 1, 2]],
    ["an iterator", () => [3, 1, 2].values()],
    ["a Node stream", () => Readable.from([3, 1, 2])],
    ["an async function of the context", () => async (context) => (context.signal.aborted ? [] : Readable.from([3, 1, 2]))],
  ])("gives the values of %s in its order", async (_, source) => {
    const recipe = each(source(), (turns, index, { signal }) => later([turns, index, signal.aborted], turns), { concurrency: 2 });
    expect((await recipe.execute()).value).toEqual([
      [3, 0, false],
      [1, 1, false],
      [2, 2, false],
    ]);
  });

  it("names the item that gave no Result", async () => {
    const result = await each([ok(1), 7], (item) => item, { concurrency: 1 }).execute();
    expect(result.error.message).toBe("each at index 1: expected a Result, an Executable or another AsyncTry, got 7");
  });

  it("never takes a used-up source for an empty one", async () => {
    const copy = createRequire(import.meta.url)("@mon/try");
    const iterator = [1].values();
    for (const source of [[1].values(), Readable.from([1]), () => iterator]) {
      const recipe = each(source, ok, { concurrency: 1 });
      expect(await recipe.execute()).toEqual(ok([1]));
      for (const again of [recipe, copy.each(source, ok, { concurrency: 1 })]) {
        expect(String((await again.execute()).error)).toMatch(/^TypeError: .*pass a function/);
      }
    }
  });

  it("reads an array, or what a function makes, again at each attempt", async () => {
    for (const source of [[1, 2], () => Readable.from([1, 2])]) {
      let calls = 0;
      const recipe = each(source, (item) => (++calls === 2 ? error(boom) : ok(item)), { concurrency: 1 });
      expect(await recipe.retry({ delay: 0 }).execute()).toEqual(ok([1, 2]));
    }
  });

  describe.each([
    ["sync", false],
    ["async", true],
  ])("on a %s source", (_, isAsync) => {
    it("at the first error takes no more, waits for the clean-up and closes the source", async () => {
      const [{ source, state }, cleaned] = [counting(isAsync), vi.fn()];
      const work = (item) =>
        item === 2 ? later().flatMap(() => error(boom)) : AsyncTry.of(never).finally(() => turn().then(cleaned));
      expect(await each(source, work, { concurrency: 3 }).execute()).toEqual(error(boom));
      expect([state, cleaned.mock.calls.length]).toEqual([{ taken: 3, closed: 1 }, 2]);
    });

    it("does the same on an abort", async () => {
      const { source, state } = counting(isAsync);
      expect(await aborted(each(source, never, { concurrency: 2 }))).toEqual(error(reason));
      expect(state).toEqual({ taken: 2, closed: 1 });
    });

    it("fails with the source's error, and aborts the rest", async () => {
      const { source, state } = counting(isAsync, 2);
      expect(await each(source, never, { concurrency: 3 }).execute()).toEqual(error(boom));
      expect(state.closed).toBe(0);
    });
  });

  it("does not wait for a return behind a pending next, and reports its failure", async () => {
    const [closing, onCleanupError] = [deferred(), vi.fn()];
    const source = { [Symbol.asyncIterator]: () => ({ next: never, return: () => closing.promise }) };
    expect(await aborted(each(source, ok, { concurrency: 2 }), { onCleanupError })).toEqual(error(reason));
    closing.reject(other);
    await turn();
    expect(onCleanupError.mock.calls).toEqual([[other]]);
  });

  it("waits for the return if the next that was pending has come meanwhile", async () => {
    const [item, closed] = [deferred(), vi.fn()];
    const next = vi.fn(() => item.promise).mockResolvedValueOnce({ value: 1 });
    const source = { [Symbol.asyncIterator]: () => ({ next, return: () => turn().then(closed) }) };
    const work = () => AsyncTry.of(never).finally(() => item.resolve({ value: 2 }));
    expect(await aborted(each(source, work, { concurrency: 2 }))).toEqual(error(reason));
    expect(closed).toHaveBeenCalledOnce();
  });

  it("gives the values if every item of an array succeeds in spite of an abort, and never a part of them", async () => {
    const pay = () => outlasting(ok("paid"));
    expect(await aborted(each([1, 2], pay, { concurrency: 2 }))).toEqual(ok(["paid", "paid"]));
    expect(await aborted(each([1, 2, 3], pay, { concurrency: 2 }))).toEqual(error(reason));
  });

  it.each([
    ["has data", (source) => source.write("late")],
    ["fails", (source) => source.destroy(boom)],
  ])("closes a Node stream that arrives after the abort and then %s", async (_, act) => {
    const [source, opening, closed] = [new PassThrough(), deferred(), deferred()];
    source.on("close", closed.resolve);
    expect(await aborted(each(() => opening.promise, ok, { concurrency: 1 }))).toEqual(error(reason));
    opening.resolve(source);
    await turn();
    act(source);
    await closed.promise;
    expect(source.destroyed).toBe(true);
  });

  it("closes a source that arrives after the abort", async () => {
    const [{ source, state }, opening] = [counting(false), deferred()];
    expect(await aborted(each(() => opening.promise, ok, { concurrency: 1 }))).toEqual(error(reason));
    opening.resolve(source);
    await turn();
    expect(state).toEqual({ taken: 0, closed: 1 });
  });
});

describe("stream", () => {
  it("gives every Result in the source's order", async () => {
    const work = (turns) => (turns === 1 ? error("one") : later(turns, turns));
    expect(await collect(stream([3, 1, 2], work, { concurrency: Infinity }))).toEqual([ok(3), error("one"), ok(2)]);
  });

  describe.each([
    ["sync", false],
    ["async", true],
  ])("on a %s source", (_, isAsync) => {
    it("starts at the first read, stays near its reader, and closes the source on a break", async () => {
      const { source, state } = counting(isAsync);
      const results = stream(source, ok, { concurrency: 3 });
      await turn();
      const ahead = [state.taken];
      for await (const { value } of results) {
        await turn();
        ahead.push(state.taken - value);
        if (value === 2) break;
      }
      expect([ahead, state.closed]).toEqual([[0, 3, 3, 3], 1]);
    });

    it("delivers the started items before the source's failure", async () => {
      const { source } = counting(isAsync, 2);
      expect(await collect(stream(source, (item) => later(item), { concurrency: 4 }))).toEqual([ok(0), ok(1), error(boom)]);
    });

    it("ends with the reason of an abort, once the work is cleaned up", async () => {
      const [{ source, state }, controller, cleaned] = [counting(isAsync), new AbortController(), vi.fn()];
      const work = (item) => (item ? AsyncTry.of(never).finally(() => turn().then(cleaned)) : ok(item));
      const results = collect(stream(source, work, { concurrency: 2, signal: controller.signal }));
      await turn();
      controller.abort(reason);
      expect(await results).toEqual([ok(0), error(reason)]);
      expect([state, cleaned.mock.calls.length]).toEqual([{ taken: 3, closed: 1 }, 2]);
    });
  });

  it("waits at a break for a generator that was only on its way to the next item", async () => {
    const closed = vi.fn();
    async function* numbers() {
      try {
        for (let number = 0; ; number++) yield number;
      } finally {
        await turn().then(closed);
      }
    }
    for await (const result of stream(numbers, async (item) => ok(item), { concurrency: 4 })) if (result.ok) break;
    expect(closed).toHaveBeenCalledOnce();
  });

  it("aborts its work when it is closed during a read, and leaves no listener", async () => {
    const [controller, work] = [new AbortController(), vi.fn(never)];
    const reader = stream([1], work, { concurrency: 1, signal: controller.signal })[Symbol.asyncIterator]();
    void reader.next();
    await turn();
    await reader.return();
    expect([work.mock.calls[0][2].signal.aborted, getEventListeners(controller.signal, "abort")]).toEqual([true, []]);
  });

  it("keeps nothing of the items that were read", async () => {
    const heap = () => (gc(), process.memoryUsage().heapUsed);
    const before = heap();
    for await (const { value } of stream(counting(true).source, ok, { concurrency: 8 })) {
      if (value < 200_000) continue;
      expect(heap() - before).toBeLessThan(1_500_000);
      break;
    }
    expect.assertions(1);
  });
});
