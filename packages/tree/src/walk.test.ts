import { inspect } from "node:util";
import { describe, expect, it } from "vitest";
import { Tree } from "./index.js";

const million = 1_000_000;

function buildDeep() {
  const root = Tree.builder<number>().item(0);
  for (let n = 1, builder = root; n <= million; n++) builder = builder.addChild(n).select(n).orElseThrow();
  return root.build();
}

function buildWide() {
  const root = Tree.builder<number>().item(0);
  for (let n = 1; n <= million; n++) root.addChild(-n).select(-n).orElseThrow().item(n);
  return root.build();
}

describe("a tree of a million", () => {
  it.each([
    ["deep", buildDeep, (n: number) => (n < million ? [n + 1] : [])],
    ["wide", buildWide, (n: number) => (n === 0 ? Array.from({ length: million }, (_, index) => index + 1) : [])],
  ])("works in every operation when it is that %s", (_shape, build, childrenOf) => {
    const tree = build();
    expect(tree.count()).toBe(million + 1);
    expect(Tree.unfold(0, childrenOf).equals(Tree.from(tree.toJSON()))).toBe(true);
    expect(tree.map((n) => n % million).equals(tree)).toBe(false);
    expect(tree.fold<number>((item, sums) => sums.reduce((a, b) => a + b, item.orElse(0)))).toBe(500_000_500_000);
    expect(tree.find((n) => n === million).present).toBe(true);
    expect([[...tree].at(-1), [...tree.breadthFirst()].at(-1)]).toEqual([million, million]);
    expect(inspect(tree).length).toBeLessThan(10_000);
  });
});
