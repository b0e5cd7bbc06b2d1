import { AsyncLocalStorage } from "node:async_hooks";
import { setImmediate } from "node:timers/promises";
import { inspect } from "node:util";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { type AsyncLazy, Lazy } from "./index.js";

const increment = (n: number) => n + 1;
const rejectsOnce = () => vi.fn(async () => 1).mockRejectedValueOnce(new RangeError("not yet"));

function extend(lazy: AsyncLazy<number>, steps: number) {
  for (let step = 0; step < steps; step++) lazy = lazy.map(increment);
  return lazy;
}

describe("Lazy.async", () => {
  it("starts at the first read, and all readers share one run and one promise", async () => {
    const supplier = vi.fn(async () => undefined);
    const lazy = Lazy.async(supplier);
    expect(await lazy).toBe(lazy);
    expect(supplier).not.toHaveBeenCalled();
    const first = lazy.value();
    expect(lazy.value()).toBe(first);
    expect([lazy.isEvaluated(), supplier.mock.calls]).toStrictEqual([false, [[]]]);
    await first;
    expect(lazy.value()).toBe(first);
    expect([lazy.isEvaluated(), supplier.mock.calls.length]).toEqual([true, 1]);
  });

  it("maps the resolved value, awaits the callback, and runs each step once", async () => {
    const supplier = vi.fn(async () => 1);
    const step = vi.fn(async (n: number) => n * 10);
    const parent = Lazy.async(supplier);
    const middle = parent.map(step);
    const reads = [middle.map(increment), middle.map(String), middle].map((lazy) => lazy.value());
    expect(await Promise.all(reads)).toEqual([11, "10", 10]);
    expect([await parent.value(), await middle.map(increment).value()]).toEqual([1, 11]);
    expect([supplier.mock.calls.length, step.mock.calls.length]).toEqual([1, 1]);
  });

  it("forgets a rejection in every mapped value before any reader sees it", async () => {
    const supplier = rejectsOnce();
    const parent = Lazy.async(supplier);
    const mapped = extend(parent, 50);
    const readBoth = () => Promise.all([parent.value(), mapped.value()]);
    expect(await readBoth().catch(readBoth)).toEqual([1, 51]);
    expect(supplier).toHaveBeenCalledTimes(2);
  });

  it("keeps the parent's value when a mapped step fails", async () => {
    const supplier = vi.fn(async () => 0);
    const lazy = Lazy.async(supplier).map(rejectsOnce());
    await expect(lazy.value()).rejects.toThrow("not yet");
    expect([lazy.isEvaluated(), await lazy.value(), supplier.mock.calls.length]).toEqual([false, 1, 1]);
  });

  it("turns a throw into a rejection that concurrent readers share", async () => {
    const supplier = vi.fn(() => {
      throw "thrown";
    });
    const lazy = Lazy.async(supplier);
    const outcomes = await Promise.allSettled([lazy.value(), lazy.map(String).value()]);
    expect(outcomes).toEqual(Array(2).fill({ status: "rejected", reason: "thrown" }));
    expect(supplier).toHaveBeenCalledOnce();
  });

  it("rejects when the supplier reads it at once", async () => {
    const lazy: AsyncLazy<number> = Lazy.async(async () => lazy.value());
    await expect(lazy.value()).rejects.toThrow(/read itself/);
  });

  it("runs a mapped step in the async context of its own reader, though another started the parent", async () => {
    const storage = new AsyncLocalStorage<string>();
    onTestFinished(() => storage.disable());
    const shared = Lazy.async(() => setImmediate());
    const read = (reader: string) => storage.run(reader, () => shared.map(() => storage.getStore()).value());

    expect(await Promise.all([read("first"), read("second")])).toEqual(["first", "second"]);
  });

  it("lets go of the value of its parent", async () => {
    let reference: WeakRef<object> | undefined;
    const lazy = Lazy.async(async () => [1]).map((list) => ((reference = new WeakRef(list)), list.length));
    await lazy.value();
    await setImmediate();
    globalThis.gc?.();
    expect([reference?.deref(), await lazy.value()]).toEqual([undefined, 1]);
  });

  it("prints its value once that has arrived", async () => {
    const lazy = Lazy.async(async () => 1);
    expect(inspect(lazy)).toBe("AsyncLazy { <unevaluated> }");
    await lazy.value();
    expect(inspect(lazy)).toBe("AsyncLazy { value: 1 }");
  });

  it("evaluates a million maps, also after a rejection at the far end", async () => {
    const lazy = extend(Lazy.async(rejectsOnce()), 1_000_000);
    await expect(lazy.value()).rejects.toThrow("not yet");
    expect(await lazy.value()).toBe(1_000_001);
  });
});
