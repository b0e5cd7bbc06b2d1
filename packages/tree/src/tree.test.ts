import assert from "node:assert";
import { createRequire } from "node:module";
import { inspect } from "node:util";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { Tree, type TreeJson } from "./index.js";

const { leaf, of } = Tree;
const OtherTree: typeof Tree = createRequire(import.meta.url)("@mon/tree").Tree;
const sample = of("a", [of("b", [leaf("c"), leaf("d")]), of(null, [leaf("e")]), leaf("f")]);

const { shape: shapes } = fc.letrec<{ shape: TreeJson<number> }>((tie) => ({
  shape: fc.record(
    { item: fc.nat(2), subTrees: fc.oneof({ maxDepth: 4 }, fc.constant([]), fc.array(tie("shape"), { maxLength: 3 })) },
    { requiredKeys: ["subTrees"], noNullPrototype: true },
  ),
}));
const itemsOf = ({ item, subTrees }: TreeJson<number>): number[] => [
  ...(item === undefined ? [] : [item]),
  ...subTrees.flatMap(itemsOf),
];

describe("Tree", () => {
  it("has no item where it is given an absent one, and keeps every other", () => {
    expect([null, undefined].map((item) => leaf(item).item().present)).toEqual([false, false]);
    expect([...of(0, [leaf(""), leaf(false), leaf(NaN)])]).toEqual([0, "", false, NaN]);
    expect([sample.count(), leaf(null).count()]).toEqual([6, 0]);
  });

  it("copies its subtrees and lets no one change them", () => {
    const subTrees = [leaf(1)];
    const tree = of(0, subTrees);
    subTrees.push(leaf(2));
    expect(() => (tree.subTrees() as unknown[]).pop()).toThrow(TypeError);
    expect(tree.subTrees()).toEqual([leaf(1)]);
    expect(of(0, new Set(subTrees)).subTrees()[1]).toBe(subTrees[1]);
  });

  it("refuses subtrees that are no trees", () => {
    expect(() => of(0, [7] as never)).toThrow(new TypeError("Tree.of at index 0: expected a Tree, got 7"));
    expect(() => of(0, undefined as never)).toThrow(new TypeError("Tree.of: expected an iterable of Trees, got undefined"));
  });

  it("iterates in pre-order, or by level", () => {
    expect([[...sample].join(""), [...sample.breadthFirst()].join("")]).toEqual(["abcdef", "abfcde"]);
  });

  it("maps in pre-order, skips itemless nodes, and empties a node for an absent result", () => {
    const f = vi.fn((item: string) => (item === "b" ? null : item.toUpperCase()));
    expect(sample.map(f)).toEqual(of("A", [of(null, [leaf("C"), leaf("D")]), of(null, [leaf("E")]), leaf("F")]));
    expect(f.mock.calls).toEqual([..."abcdef"].map((item) => [item]));
  });

  it("folds from the leaves up", () => {
    expect(sample.fold<string>((item, results) => `${item.orElse("_")}(${results.join()})`)).toBe("a(b(c(),d()),_(e()),f())");
  });

  it("finds the first matching subtree in pre-order and reads no further", () => {
    const predicate = vi.fn((item: string) => item > "b");
    expect(sample.find(predicate).orElseThrow()).toBe(sample.subTrees()[0]?.subTrees()[0]);
    expect(predicate).toHaveBeenCalledTimes(3);
    expect(sample.find(() => true).orElseThrow()).toBe(sample);
    expect(sample.find((item) => item.length > 1).present).toBe(false);
  });

  it("draws itself as tree(1) would", () => {
    expect(sample.draw().split("\n")).toEqual(["a", "├── b", "│   ├── c", "│   └── d", "├── .", "│   └── e", "└── f"]);
    expect(of(null, [of(1, [leaf(2)])]).draw((n) => `#${n}`)).toBe(".\n└── #1\n    └── #2");
    expect(of("r", [leaf("x\ny"), leaf("z")]).draw()).toBe("r\n├── x\n│   y\n└── z");
  });

  it("equals only a Tree of the same items", () => {
    expect([leaf(NaN).equals(leaf(NaN)), leaf(leaf(1)).equals(leaf(leaf(1))), leaf(null).equals(leaf(undefined))]).not.toContain(
      false,
    );
    expect([leaf({}).equals(leaf({})), sample.equals(sample.toJSON()), sample.equals(null)]).not.toContain(true);
  });

  it("agrees with nested plain objects", () => {
    fc.assert(
      fc.property(shapes, shapes, (shape, otherShape) => {
        const tree = Tree.from(shape);
        expect(tree.toJSON()).toStrictEqual(shape);
        expect([[...tree], tree.count()]).toEqual([itemsOf(shape), itemsOf(shape).length]);
        expect(tree.equals(Tree.from(otherShape))).toBe(JSON.stringify(shape) === JSON.stringify(otherShape));
        expect(Tree.from(JSON.parse(JSON.stringify(tree))).equals(tree)).toBe(true);
        expect(tree.map((n) => n)).toEqual(tree);
        expect(tree.map((n) => n + 1).map(String)).toEqual(tree.map((n) => String(n + 1)));
        expect(tree.fold<Tree<number>>((item, subTrees) => of(item.toOptional(), subTrees))).toEqual(tree);
        expect(Tree.builder(tree).build()).toEqual(tree);
      }),
    );
  });

  it("takes trees from another copy of the package", () => {
    const foreign = OtherTree.from(sample.toJSON());
    const mixed = of("root", [foreign]);
    expect([sample.equals(foreign), foreign.equals(sample), mixed.count()]).toEqual([true, true, 7]);
    expect(mixed).toEqual(of("root", [sample]));
    expect(Tree.builder(foreign).add(foreign).build()).toEqual(Tree.builder(sample).add(sample).build());
  });

  it("tells shapes apart in deep equality, even with the same items in the same order", () => {
    const make = () => of(1, [leaf(2), leaf(3)]);
    expect(make()).toStrictEqual(make());
    assert.deepStrictEqual(make(), make());
    for (const other of [of(1, [of(2, [leaf(3)])]), of(1, [leaf(2), leaf(3), leaf(null)]), of(1, [leaf(2), leaf(4)])]) {
      expect(make()).not.toEqual(other);
      assert.notDeepStrictEqual(make(), other);
      expect(make().equals(other)).toBe(false);
    }
  });

  it("takes part in deep equality when it is deeper than the stack", () => {
    const make = () => Tree.unfold(0, (n) => (n < 20_000 ? [n + 1] : []));
    expect(make()).toEqual(make());
    assert.deepStrictEqual(make(), make());
  });

  it("prints its items and subtrees, and can be awaited unchanged", async () => {
    expect(inspect(of(null, [leaf(1)]))).toBe("Tree { subTrees: [ Tree { item: 1, subTrees: [] } ] }");
    expect(await sample).toBe(sample);
  });
});
