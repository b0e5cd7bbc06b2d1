import { createRequire } from "node:module";
import { setImmediate } from "node:timers/promises";
import { inspect } from "node:util";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { monadLaws } from "../../../tooling/testing/laws.js";
import { Lazy } from "./index.js";

const OtherLazy: typeof Lazy = createRequire(import.meta.url)("@mon/lazy").Lazy;
const million = 1_000_000;
const lazyOf = (n: number) => Lazy.of(() => n);
const increment = (n: number) => n + 1;
const failsOnce = () =>
  vi
    .fn(() => 1)
    .mockImplementationOnce(() => {
      throw new RangeError("not yet");
    });

monadLaws<Lazy<number>>("Lazy", {
  of: lazyOf,
  flatMap: (lazy, next) => lazy.flatMap(next),
  map: (lazy, transform) => lazy.map(transform),
  values: fc.oneof(
    fc.integer().map(lazyOf),
    fc.integer().map((n) => lazyOf(n).flatMap(lazyOf).map(increment)),
  ),
  observe: (lazy) => lazy.value(),
});

describe("Lazy", () => {
  it("computes at the first read and keeps the value, undefined too", () => {
    const supplier = vi.fn(() => undefined);
    const lazy = Lazy.of(supplier);
    expect([lazy.isEvaluated(), supplier.mock.calls]).toEqual([false, []]);
    expect([lazy.value(), lazy.call(), lazy.isEvaluated()]).toEqual([undefined, undefined, true]);
    expect(supplier.mock.calls).toStrictEqual([[]]);
  });

  it("passes arguments to the supplier", () => {
    expect([Lazy.defer(Math.max, 1, 3).value(), Lazy.of(Math.min, 1, 3).value()]).toEqual([3, 1]);
  });

  it("derives unevaluated values that force their parent once", () => {
    const supplier = vi.fn(() => 1);
    const effect = vi.fn(() => "ignored");
    const parent = Lazy.of(supplier);
    const derived = [parent.map(increment), parent.apply(effect), parent.flatMap((n) => parent.map((m) => n + m + 1))];
    expect(supplier).not.toHaveBeenCalled();
    expect([...derived, ...derived].map((lazy) => lazy.value())).toEqual([2, 1, 3, 2, 1, 3]);
    expect([supplier.mock.calls.length, effect.mock.calls]).toEqual([1, [[1]]]);
    expect([parent.isEvaluated(), parent.map(increment).isEvaluated()]).toEqual([true, false]);
  });

  it("tries again after a throw, and keeps the steps that had finished", () => {
    const supplier = vi.fn(() => 0);
    const lazy = Lazy.of(supplier).map(failsOnce()).map(increment);
    expect(() => lazy.value()).toThrow(RangeError);
    expect(lazy.isEvaluated()).toBe(false);
    expect([lazy.value(), supplier.mock.calls.length]).toEqual([2, 1]);
  });

  it("runs no finished step again after a throw inside a flatMap, at any depth", () => {
    const ran: string[] = [];
    const fails = failsOnce();
    const lazy = lazyOf(0).flatMap(() => {
      ran.push("outer");
      return Lazy.of(() => ran.push("first")).flatMap(() => {
        ran.push("inner");
        return Lazy.of(() => ran.push("second")).map(fails);
      });
    });
    expect(() => lazy.value()).toThrow("not yet");
    expect(lazy.value()).toBe(1);
    expect(ran).toEqual(["outer", "first", "inner", "second"]);
  });

  it("says so when it reads itself", () => {
    const direct: Lazy<number> = Lazy.of(() => direct.value());
    const throughMap: Lazy<number> = Lazy.of(() => throughMap.map(increment).value());
    const throughFlatMap: Lazy<number> = lazyOf(1).flatMap(() => throughFlatMap);
    for (const lazy of [direct, throughMap, throughFlatMap, direct]) expect(() => lazy.value()).toThrow(/read itself/);
  });

  it("finishes if the supplier catches the error from reading itself", () => {
    const lazy: Lazy<number> = Lazy.of(() => {
      expect(() => lazy.value()).toThrow(/read itself/);
      expect(() => lazy.value()).toThrow(/read itself/);
      return 1;
    });
    expect(lazy.value()).toBe(1);
  });

  it("lets go of its supplier, its arguments and its parent's value", async () => {
    const references: WeakRef<object>[] = [];
    const watch = <T extends object>(value: T) => (references.push(new WeakRef(value)), value);
    const lazy = Lazy.defer(
      watch((list: number[]) => watch([...list])),
      watch([1]),
    ).flatMap(watch((list: number[]) => lazyOf(list.length)));
    lazy.value();
    await setImmediate();
    globalThis.gc?.();
    expect(references.map((reference) => reference.deref())).toEqual([undefined, undefined, undefined, undefined]);
    expect(lazy.value()).toBe(1);
  });

  it("names what it was given in place of a function or a Lazy", () => {
    const lazy = lazyOf(1);
    for (const take of [Lazy.of, Lazy.async, lazy.map.bind(lazy), lazy.apply.bind(lazy), lazy.flatMap.bind(lazy)]) {
      expect(() => take(7 as never)).toThrow(/^(Async)?Lazy\.\w+: expected a function, got 7$/);
    }
    expect(() => lazy.flatMap(() => 7 as never).value()).toThrow(new TypeError("Lazy.flatMap: expected a Lazy, got 7"));
    expect(() => lazy.flatMap(() => Lazy.async(() => 1) as never).value()).toThrow(TypeError);
  });

  it("prints its value without computing it, and can be awaited unchanged", async () => {
    const lazy = Lazy.of(() => ({ port: 80 }));
    expect(await lazy).toBe(lazy);
    expect(inspect(lazy)).toBe("Lazy { <unevaluated> }");
    lazy.value();
    expect(inspect(lazy)).toBe("Lazy { value: { port: 80 } }");
  });

  it.each<[string, (lazy: Lazy<number>) => Lazy<number>]>([
    ["maps", (lazy) => lazy.map(increment)],
    ["flatMaps", (lazy) => lazy.flatMap((n) => lazyOf(n + 1))],
  ])("evaluates a million %s, also after a throw at the far end", (_name, extend) => {
    let lazy = Lazy.of(failsOnce());
    for (let step = 0; step < million; step++) lazy = extend(lazy);
    expect(() => lazy.value()).toThrow("not yet");
    expect(lazy.value()).toBe(million + 1);
  });

  it("recurses a million deep through flatMap, even between two copies of the package", () => {
    const count = (n: number): Lazy<number> =>
      (n % 2 ? Lazy : OtherLazy).of(() => n).flatMap(() => (n === 0 ? lazyOf(0) : count(n - 1).map(increment)));
    expect(count(million).value()).toBe(million);
  });
});
