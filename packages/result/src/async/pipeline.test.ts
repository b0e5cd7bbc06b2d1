import { AsyncLocalStorage } from "node:async_hooks";
import { setImmediate as nextTurn } from "node:timers/promises";
import { inspect } from "node:util";
import { afterAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { AsyncResult, error, ok } from "../index.js";

const slowOne = () => AsyncResult.of(() => nextTurn(1));
const increment = (n: number) => n + 1;
const fail = () => {
  throw new RangeError("too far");
};

describe("running", () => {
  it("starts at once, and runs once however often it is awaited", async () => {
    const work = vi.fn(async () => 1);
    const step = vi.fn(increment);
    const result = AsyncResult.of(work).map(step);
    expect(work).toHaveBeenCalledOnce();
    await nextTurn();
    expect(step).toHaveBeenCalledOnce();
    expect([await result, await result, ...(await Promise.all([result, result]))]).toEqual(Array(4).fill(ok(2)));
    expect(step).toHaveBeenCalledOnce();
  });

  it("never calls a step before the call that added it returns", async () => {
    const step = vi.fn();
    const result = AsyncResult.ok(1).peek(step);
    expect(step).not.toHaveBeenCalled();
    expect(await result).toEqual(ok(1));
  });

  it("leaves its receiver usable, so chains can branch", async () => {
    const source = slowOne();
    const branches = [source.map(increment), source.map(String), source, source.flatMap(() => source.map(increment))];
    expect(await Promise.all(branches)).toEqual([ok(2), ok("1"), ok(1), ok(2)]);
    expect(await source.map(increment)).toEqual(ok(2));
  });

  it("starts a lazy thenable once", async () => {
    const query = { then: vi.fn((resolve: (rows: number) => void) => resolve(1)) };
    const result = AsyncResult.ok().map(() => query);
    expect([await result, await result]).toEqual([ok(1), ok(1)]);
    expect(query.then).toHaveBeenCalledOnce();
  });

  it("has a then that behaves as a promise's", async () => {
    expect(await AsyncResult.ok(1).then()).toEqual(ok(1));
    await expect(AsyncResult.ok(1).then(fail, () => "not for this")).rejects.toThrow(RangeError);
  });

  it("works with the values of another copy", async () => {
    vi.resetModules();
    const other = await import("../index.js");
    expect(other.AsyncResult).not.toBe(AsyncResult);
    const result = AsyncResult.gen(async function* () {
      return yield* AsyncResult.all([other.AsyncResult.ok(1), slowOne().flatMap(other.AsyncResult.ok)]);
    });
    expect(await result).toEqual(ok([1, 1]));
  });

  it("prints its state and what it holds", async () => {
    const result = slowOne();
    expect(inspect(result)).toBe("AsyncResult { <pending> }");
    await result;
    expect(inspect(result)).toBe("AsyncResult { Ok { ok: true, value: 1 } }");
    const rejected = result.mapValue(fail);
    await expect(rejected).rejects.toThrow(RangeError);
    expect(inspect(rejected)).toMatch(/^AsyncResult \{\s+<rejected> RangeError: too far/);
  });
});

describe("AsyncLocalStorage", () => {
  const storage = new AsyncLocalStorage<string>();
  const read = () => storage.getStore();
  // While a storage is on, every promise in the process is slower.
  afterAll(() => storage.disable());

  it("shows a later step the context that added it, not the one that started the work", async () => {
    const shared = storage.run("start-up", slowOne);
    await Promise.resolve();
    const results = ["first", "second"].map((request) => storage.run(request, () => shared.map(read)));
    expect(await Promise.all(results)).toEqual([ok("first"), ok("second")]);
  });

  it("keeps apart two contexts that share an AsyncResult in one tick", async () => {
    const shared = storage.run("first", () => slowOne().map(read));
    const second = storage.run("second", () => shared.map(read));
    const third = storage.run("third", () => second.filter(async () => false, read));
    expect(await Promise.all([shared, second, third])).toEqual([ok("first"), ok("second"), error("third")]);
  });

  it("keeps the context across an AsyncResult from elsewhere", async () => {
    const shared = storage.run("start-up", slowOne);
    const result = storage.run("request", () =>
      AsyncResult.ok()
        .flatMap(() => shared)
        .map(read),
    );
    expect(await result).toEqual(ok("request"));
  });
});

describe("a rejection", () => {
  function watchUnhandled(): unknown[] {
    const reasons: unknown[] = [];
    const others = process.listeners("unhandledRejection");
    process.removeAllListeners("unhandledRejection").on("unhandledRejection", (reason) => reasons.push(reason));
    onTestFinished(() => {
      process.removeAllListeners("unhandledRejection");
      for (const listener of others) process.on("unhandledRejection", listener);
    });
    return reasons;
  }

  it("is reported once if nobody awaits it", async () => {
    const unhandled = watchUnhandled();
    void AsyncResult.ok(1).mapValue(fail).map(increment).map(increment);
    await nextTurn();
    expect(unhandled).toEqual([new RangeError("too far")]);
  });

  it("is not reported if the end of the chain is awaited, and neither is an error", async () => {
    const unhandled = watchUnhandled();
    const middle = slowOne().mapValue(fail);
    await expect(middle.map(increment)).rejects.toThrow(RangeError);
    await expect(middle).rejects.toThrow(RangeError);
    const failed = AsyncResult.of(fail);
    await nextTurn();
    expect([await failed, unhandled]).toEqual([error(new RangeError("too far")), []]);
  });
});

describe("the stack", () => {
  it("holds a million steps", async () => {
    let result = slowOne();
    for (let step = 1; step < 1_000_000; step++) result = result.map(increment);
    expect(await result).toEqual(ok(1_000_000));
  });

  it("holds recursion a million deep through flatMap", async () => {
    const countDown = (n: number): AsyncResult<string> => AsyncResult.ok(n).flatMap(() => (n ? countDown(n - 1) : ok("done")));
    expect(await countDown(1_000_000)).toEqual(ok("done"));
  });
});
