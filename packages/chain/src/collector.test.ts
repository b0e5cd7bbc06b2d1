import { error, maybe, ok } from "@mon/core";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { monadLaws } from "../../../tooling/testing/laws.js";
import { Chain, type Collector } from "./index.js";

const collect = <T>(item: T) => Chain.of(item).collect();
const listOf = <T>(collector: Collector<T>) => collector.toList().call();

describe("a Collector", () => {
  it("drops absent items wherever they come from", () => {
    expect(listOf(Chain.of(null).and(0).and(undefined).and("").and([1]))).toEqual([0, "", [1]]);
    expect(listOf(collect([1, null, 2]).map((n) => (n > 1 ? n : undefined)))).toEqual([2]);
    expect(listOf(collect(undefined))).toEqual([]);
  });

  it("takes the elements of any iterable", () => {
    expect(listOf(collect(new Set([1, 2])))).toEqual([1, 2]);
    expect(listOf(collect(new Map([["a", 1]]).entries()))).toEqual([["a", 1]]);
  });

  it.each(["text", 7, { a: 1 }, ok(1), error("late"), maybe(1), maybe(null)])("takes %o as one item", (item) => {
    expect(listOf(collect(item))).toEqual([item]);
  });

  it("hands its callbacks the items alone, in order", () => {
    const [collector, callback] = [collect([1, 2]), vi.fn(() => 3)];
    expect(collector.forEach(callback)).toBe(collector);
    collector.map(callback);
    expect(collector.reduce(callback)).toStrictEqual(Chain.of(3));
    expect(collector.flatMap(callback)).toBe(3);
    expect(callback.mock.calls).toEqual([[1], [2], [1], [2], [1, 2], [[1, 2]]]);
  });

  it("reduces no item to undefined, and one to itself", () => {
    expect([collect([]).reduce(Math.max).call(), collect([4]).reduce(Math.max).call()]).toEqual([undefined, 4]);
  });

  it("shares no array with its input or output", () => {
    const input = [1];
    const collector = collect(input);
    input.push(2);
    listOf(collector).push(3);
    collector.flatMap((items) => items.push(4));
    expect(listOf(collector)).toEqual([1]);
  });

  it("agrees with arrays however it branches", () => {
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.nat(), fc.integer())), (additions) => {
        const versions = [{ collector: collect<number[]>([]), array: [] as number[] }];
        for (const [pick, item] of additions) {
          const { collector, array } = versions[pick % versions.length];
          versions.push({ collector: collector.and(item), array: [...array, item] });
        }
        expect(versions.map(({ collector }) => listOf(collector))).toEqual(versions.map(({ array }) => array));
      }),
    );
  });

  it("takes a million items one by one, with a branch at each", () => {
    let collector = collect<number[]>([]);
    for (let item = 0; item < 1_000_000; item++) {
      collector.and(-1);
      collector = collector.and(1);
    }
    expect(
      collector
        .map((n) => n * 2)
        .reduce((a, b) => a + b)
        .call(),
    ).toBe(2_000_000);
  });
});

// `flatMap` gets all the items at once, so binding item by item goes through that array.
monadLaws<Collector<number>>("Collector", {
  of: collect,
  flatMap: (collector, next) => collector.flatMap((items) => collect(items.flatMap((item) => listOf(next(item))))),
  map: (collector, transform) => collector.map(transform),
  values: fc.array(fc.integer(), { maxLength: 3 }).map(collect),
});
