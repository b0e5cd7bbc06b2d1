import { setImmediate as tick } from "node:timers/promises";
import { inspect } from "node:util";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { monadLaws } from "../../../tooling/testing/laws.js";
import { Chain, type DeferredChain } from "./index.js";

const defer = (value: number) => Chain.of(value).lazyMap((n) => n);

describe("a deferred chain", () => {
  it("runs nothing before call, and then everything once, in order", () => {
    const effect = vi.fn();
    const deferred = Chain.of(1)
      .lazyApply(effect)
      .map((n) => n + 1)
      .apply(effect)
      .lazyMap(String)
      .lazyApply(effect);
    expect(effect).not.toHaveBeenCalled();
    expect([deferred.flatMap((text) => [text]), deferred.call(), deferred.call()]).toEqual([["2"], "2", "2"]);
    expect(effect.mock.calls).toEqual([[1], [2], ["2"]]);
    expect(inspect(deferred)).toBe("DeferredChain { evaluated: true, item: '2' }");
  });

  it("runs a shared step once for all its branches, even if it gives undefined", () => {
    const shared = vi.fn();
    const trunk = Chain.of(1).lazyMap(shared);
    expect([trunk.map(String).call(), trunk.map(Boolean).call(), trunk.call()]).toEqual(["undefined", false, undefined]);
    expect(shared).toHaveBeenCalledOnce();
  });

  it("lets a throw reach the caller, and resumes at the step that threw", () => {
    const first = vi.fn();
    const flaky = vi.fn(() => 2).mockImplementationOnce(() => JSON.parse("{"));
    const deferred = Chain.of(1).lazyApply(first).map(flaky);
    expect(() => deferred.call()).toThrow(SyntaxError);
    expect(deferred.call()).toBe(2);
    expect(first).toHaveBeenCalledOnce();
  });

  it("says so when a step reads the chain it is part of", () => {
    const deferred = Chain.of(1)
      .lazyMap(() => deferred.call())
      .map(String);
    expect(() => deferred.call()).toThrow("A deferred chain was read by one of its own steps");
  });

  it("refuses a step that is no function at once", () => {
    expect(() => Chain.of(1).lazyMap(7 as never)).toThrow("DeferredChain.map: expected a function, got 7");
    expect(() => Chain.of(1).lazyApply(7 as never)).toThrow("DeferredChain.apply: expected a function, got 7");
  });

  it("lets go of earlier items once it has run", async () => {
    const input = new WeakRef({});
    const deferred = Chain.of(input.deref()).lazyMap(() => 1);
    deferred.call();
    await tick();
    globalThis.gc();
    expect([input.deref(), deferred.call()]).toEqual([undefined, 1]);
  });

  it.each(["at the end", "after every step"])("takes a million steps, read %s", (when) => {
    let deferred = defer(0);
    for (let step = 0; step < 1_000_000; step++) {
      deferred = step % 2 ? deferred.map((n) => n + 1) : deferred.apply(Number);
      if (when === "after every step") deferred.call();
    }
    expect(deferred.call()).toBe(500_000);
  });
});

monadLaws<DeferredChain<number>>("A deferred chain", {
  of: defer,
  flatMap: (deferred, next) => deferred.flatMap(next),
  map: (deferred, transform) => deferred.map(transform),
  values: fc.integer().map(defer),
  observe: (deferred) => deferred.call(),
});
