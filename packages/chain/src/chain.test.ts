import assert from "node:assert";
import { inspect } from "node:util";
import { maybe } from "@mon/core";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { monadLaws } from "../../../tooling/testing/laws.js";
import { Chain, FluentChain, Guard, NoSuchElementError, Optional } from "./index.js";

const nothing = maybe(undefined);

describe("a Chain", () => {
  it("starts from an item, or from a function that runs now", () => {
    const supplier = vi.fn(() => 1);
    expect([Chain.from(supplier), Chain.call(supplier), Chain.let(1)]).toEqual([Chain.of(1), Chain.of(1), Chain.of(1)]);
    expect(Chain.of(supplier).getValue()).toBe(supplier);
    expect(supplier.mock.calls).toEqual([[], []]);
  });

  it.each([1, null, undefined])("runs effects at once on %s, and keeps it", (item) => {
    const effect = vi.fn(() => "ignored");
    expect(Chain.of(item).apply(effect).act(effect).invoke(effect).call()).toBe(item);
    expect(effect.mock.calls).toEqual([[item], [item], []]);
  });

  it("replaces the item, with an absent one too, and leaves the receiver as it was", () => {
    const chain = Chain.of(1);
    expect(
      chain
        .map(() => null)
        .map(String)
        .call(),
    ).toBe("null");
    expect(chain.to(2).call()).toBe(2);
    expect(chain.to((...args) => args).call()).toEqual([]);
    expect(chain.to(() => String).call()).toBe(String);
    expect(chain.flatMap((n) => [n])).toEqual([1]);
  });

  it("pairs the item with a value, or with what a function makes of it", () => {
    expect(Chain.of(1).pair("a").call()).toEqual([1, "a"]);
    expect(Chain.of(1).pair(String).call()).toEqual([1, "1"]);
  });

  it("lets a throw reach the caller", () => {
    expect(() => Chain.of("{").map(JSON.parse)).toThrow(SyntaxError);
  });

  it("takes a million steps", () => {
    let chain = Chain.of(0);
    for (let step = 0; step < 1_000_000; step++) chain = chain.map((n) => n + 1);
    expect(chain.call()).toBe(1_000_000);
  });
});

describe.each([
  ["Chain", Chain.of],
  ["Optional", Optional.of],
])("the item of a %s", (_name, of) => {
  it.each([0, "", false, NaN])("is there when it is %s", (item) => {
    expect(of(item).defaultIfEmpty("fallback")).toStrictEqual(Chain.of(item));
    expect(of(item).toMaybe()).toEqual(maybe(item));
  });

  it.each([null, undefined])("is absent when it is %s", (item) => {
    expect(of(item).defaultIfEmpty(String)).toStrictEqual(Chain.of(String));
    expect(of(item).toMaybe()).toBe(nothing);
  });
});

describe("an Optional", () => {
  it("runs its steps while it has an item", () => {
    const effect = vi.fn();
    expect(
      Chain.optional(1)
        .apply(effect)
        .invoke(effect)
        .map(String)
        .act(effect)
        .to(() => 0)
        .callOrCrash(),
    ).toBe(0);
    expect(effect.mock.calls).toEqual([[1], [], ["1"]]);
  });

  it("is emptied by an absent result, and then skips every step", () => {
    const step = vi.fn(() => 1);
    for (const empty of [Optional.of(null), Optional.of(1).map(() => null), Optional.of(1).to(undefined)]) {
      expect(empty.apply(step).act(step).invoke(step).map(step).to(step).to(1)).toStrictEqual(Optional.of(undefined));
    }
    expect(step).not.toHaveBeenCalled();
  });

  it("crashes with a NoSuchElementError when it is empty", () => {
    expect(() => Optional.of(null).callOrCrash()).toThrow(NoSuchElementError);
  });
});

describe("a Condition", () => {
  const holds = (condition) => condition.thenTo(true).defaultIfEmpty(false).call();

  it("runs an effect only if it holds, and returns where it came from", () => {
    for (const source of [Chain.of(1), Optional.of(1)]) {
      const effect = vi.fn();
      expect(source.when(Boolean).thenApply(effect).when(Boolean).invoke(effect)).toBe(source);
      expect(source.whenNot(Boolean).thenApply(effect).whenNot(Boolean).invoke(effect)).toBe(source);
      expect(effect.mock.calls).toEqual([[1], []]);
    }
  });

  it("gives an Optional, which is empty if it does not hold", () => {
    const step = vi.fn();
    expect(Chain.of(1).when(Boolean).thenMap(String)).toStrictEqual(Optional.of("1"));
    expect(
      Chain.of(1)
        .when(Boolean)
        .thenTo(() => 2),
    ).toStrictEqual(Optional.of(2));
    expect(Chain.of(0).when(Boolean).thenMap(step)).toStrictEqual(Optional.of(null));
    expect(Chain.of(0).when(Boolean).thenTo(step)).toStrictEqual(Optional.of(null));
    expect(step).not.toHaveBeenCalled();
  });

  it("tests once, at once, and on a Chain an absent item too", () => {
    const predicate = vi.fn(() => true);
    const condition = Chain.of(null).when(predicate);
    expect(predicate.mock.calls).toEqual([[null]]);
    expect([holds(condition), holds(condition)]).toEqual([true, true]);
    expect(predicate).toHaveBeenCalledOnce();
  });

  it("is false in all four forms on an empty Optional", () => {
    const [empty, test] = [Optional.of(null), vi.fn()];
    const conditions = [empty.when(test), empty.whenNot(test), empty.whenIn([undefined]), empty.whenNotIn([1], test)];
    expect(conditions.map(holds)).toEqual([false, false, false, false]);
    expect(test).not.toHaveBeenCalled();
  });

  it("tests for an absent item", () => {
    expect([null, undefined, 0].map((item) => holds(Chain.of(item).whenEmpty()))).toEqual([true, true, false]);
    expect([null, undefined, 0].map((item) => holds(Chain.of(item).whenNotEmpty()))).toEqual([false, false, true]);
  });

  it("finds the same item in any iterable, and reads no further", () => {
    const id = (value: number) => ({ value, equals: (other) => other.value === value });
    const candidates = [1, NaN, 3].values();
    expect(holds(Chain.of(NaN).whenIn(candidates))).toBe(true);
    expect([...candidates]).toEqual([3]);
    expect(holds(Chain.of(id(1)).whenIn(new Set([id(1)])))).toBe(true);
    expect(holds(Chain.of({}).whenNotIn([{}]))).toBe(true);
    expect(holds(Chain.of(2).whenIn(["ab"], (length, text) => text.length === length))).toBe(true);
    expect(() => Chain.of(1).whenIn(1 as never)).toThrow("Chain.whenIn: expected an iterable of candidates, got 1");
  });
});

describe("every value", () => {
  const values = [
    [Chain.of(1), "Chain { item: 1 }"],
    [Optional.of(null), "Optional { item: undefined }"],
    [Chain.of(1).whenEmpty(), "Condition { source: Chain { item: 1 }, holds: false }"],
    [Guard.call(() => 1), "Guard { result: Ok { ok: true, value: 1 } }"],
    [Chain.of(1).and(2), "Collector { items: [ 1, 2 ] }"],
    [Chain.of(1).lazyMap(String), "DeferredChain { evaluated: false }"],
    [Chain.of(1).log("db"), "Logger { source: Chain { item: 1 }, tag: 'db' }"],
    [Chain.of(1).log("db").message(String), "MessageLogger { source: Chain { item: 1 }, tag: 'db' }"],
    [FluentChain.of(String), "FluentChain {}"],
  ].map(([value, text]) => ({ value, text }));

  it.each(values)("prints as $text, and passes through await", async ({ value, text }) => {
    expect(inspect(value)).toBe(text);
    expect(await value).toBe(value);
  });

  it("that has run compares by content", () => {
    for (const make of [Chain.of, Optional.of, (n) => Guard.call(() => n), (n) => Chain.of(0).and(n)]) {
      expect(make(1)).toEqual(make(1));
      expect(make(1)).not.toEqual(make(2));
      assert.deepStrictEqual(make(1), make(1));
      assert.notDeepStrictEqual(make(1), make(2));
    }
  });
});

monadLaws<Chain<number>>("Chain", {
  of: Chain.of,
  flatMap: (chain, next) => chain.flatMap(next),
  map: (chain, transform) => chain.map(transform),
  values: fc.integer().map(Chain.of),
});
