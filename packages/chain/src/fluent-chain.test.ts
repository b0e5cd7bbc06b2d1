import { maybe } from "@mon/core";
import { describe, expect, it, vi } from "vitest";
import { FluentChain } from "./index.js";

const start = FluentChain.ofSingle<unknown[]>((list) => list);
const add = (list: unknown[], value: unknown) => [...list, value];

describe("a FluentChain", () => {
  it("carries on what each call returns, and may change the type", () => {
    expect(
      FluentChain.of((text: string) => text.length)
        .map((n) => [n])
        .chain("abc"),
    ).toEqual([3]);
  });

  it("applies a value unless it is absent", () => {
    const values = [0, null, "", undefined, () => false, () => null, () => String];
    expect(values.reduce((chain, value) => chain.applyIfNotNull(add, value), start).chain([])).toEqual([0, "", false, String]);
  });

  it("applies the value of a Maybe, or of its plain shape", () => {
    const values = [maybe(1), maybe(null), () => maybe(0).map(() => null), { present: true, value: 2 }, { present: false }];
    expect(values.reduce((chain, value) => chain.applyIfPresent(add, value), start).chain([])).toEqual([1, null, 2]);
    expect(() => start.applyIfPresent(add, () => 7 as never).chain([])).toThrow(
      "FluentChain.applyIfPresent: expected a Maybe, got 7",
    );
  });

  it("applies a value that passes its test, an absent one too", () => {
    const chain = start
      .apply(add)
      .ifValue(0)
      .is(Boolean)
      .apply(add)
      .ifValue(() => null)
      .is((value) => value === null);
    expect(chain.chain([])).toEqual([null]);
  });

  it("runs nothing before chain, and then each supplier once, in order", () => {
    const record = vi.fn((value) => value);
    const chain = start
      .applyIfNotNull(add, () => record(1))
      .applyIfPresent(add, () => maybe(record(2)))
      .apply(add)
      .ifValue(() => record(3))
      .is(Boolean);
    expect(record).not.toHaveBeenCalled();
    expect([chain.chain(() => [record(0)]), chain.chain([])]).toEqual([
      [0, 1, 2, 3],
      [1, 2, 3],
    ]);
    expect(record.mock.calls.flat()).toEqual([0, 1, 2, 3, 1, 2, 3]);
  });

  it("branches without changing its trunk", () => {
    const branches = [start.applyIfNotNull(add, 1), start.applyIfNotNull(add, 2), start];
    expect(branches.map((branch) => branch.chain([]))).toEqual([[1], [2], []]);
  });

  it("refuses a callback that is no function at once", () => {
    const bad = 7 as never;
    expect(() => FluentChain.of(bad)).toThrow("FluentChain.of: expected a function, got 7");
    expect(() => start.applyIfNotNull(bad, 1)).toThrow("FluentChain.applyIfNotNull: expected a function, got 7");
    expect(() => start.applyIfPresent(bad, maybe(1))).toThrow("FluentChain.applyIfPresent: expected a function, got 7");
    expect(() => start.apply(bad)).toThrow("FluentChain.apply: expected a function, got 7");
    expect(() => start.apply(add).ifValue(1).is(bad)).toThrow("FluentChain.is: expected a function, got 7");
  });

  it("takes a million steps", () => {
    const sum = (a: number, b: number) => a + b;
    let chain = FluentChain.ofSingle<number>((n) => n);
    for (let step = 0; step < 1_000_000; step++) chain = step % 2 ? chain.map((n) => n + 1) : chain.applyIfNotNull(sum, 1);
    expect([chain.chain(0), chain.chain(1)]).toEqual([1_000_000, 1_000_001]);
  });
});
