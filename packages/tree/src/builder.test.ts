import { inspect } from "node:util";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Tree } from "./index.js";

const { leaf, of } = Tree;

describe("TreeBuilder", () => {
  it("starts as one itemless node, and returns itself from every change", () => {
    const builder = Tree.builder<number>();
    expect(builder.build()).toEqual(leaf(null));
    expect(builder.item(9).set(0).add(leaf(1)).addChild(2).addChildren([3, null])).toBe(builder);
    expect(builder.build()).toEqual(of(0, [leaf(1), leaf(2), leaf(3), leaf(null)]));
    expect(builder.item(null).build().item().present).toBe(false);
  });

  it("selects a live builder for the first direct child with the same item", () => {
    const builder = Tree.builder(of(0, [of(1, [leaf(2)]), leaf(1), leaf(null)]));
    const child = builder.select(1).orElseThrow();
    builder.build();
    child.addChild(3);
    expect(builder.select(1).orElseThrow()).toBe(child);
    expect(builder.build()).toEqual(of(0, [of(1, [leaf(2), leaf(3)]), leaf(1), leaf(null)]));
    expect([0, 2, null, undefined].map((item) => builder.select(item as never).present)).not.toContain(true);
  });

  it("selects by equals and finds NaN, among many children too", () => {
    const builder = Tree.builder<unknown>().addChildren([...Array(40).keys(), NaN, leaf(1)]);
    expect([NaN, leaf(1), -0, leaf(2)].map((item) => builder.select(item).present)).toEqual([true, true, true, false]);
  });

  it("changes no tree that it was given or has built", () => {
    const shared = of(1, [leaf(2)]);
    const builder = Tree.builder(shared).add(shared).add(shared);
    const before = builder.build();
    builder.item(7).select(1).orElseThrow().item(8).addChild(9);
    expect(shared).toEqual(of(1, [leaf(2)]));
    expect(before).toEqual(of(1, [leaf(2), shared, shared]));
    expect([...builder.build()]).toEqual([7, 2, 8, 2, 9, 1, 2]);
    expect(builder.build().subTrees()[2]).toBe(shared);
  });

  it("matches plain objects under any series of changes, on narrow and wide nodes", () => {
    type Model = { item?: number; subTrees: Model[] };
    const changes = fc.array(fc.tuple(fc.constantFrom("item", "add", "select", "select"), fc.nat(), fc.nat(9)), {
      size: "medium",
    });
    fc.assert(
      fc.property(fc.array(fc.nat(7), { maxLength: 40, size: "max" }), changes, (items, series) => {
        const root = {
          builder: Tree.builder<number>().addChildren(items),
          model: { subTrees: items.map((item) => ({ item, subTrees: [] })) } as Model,
        };
        const open = [root];
        for (const [change, choice, item] of series) {
          const { builder, model } = (change === "select" && choice % 2 ? root : open[choice % open.length]) ?? root;
          if (change === "item") builder.item((model.item = item));
          else if (change === "add") {
            builder.addChild(item);
            model.subTrees.push({ item, subTrees: [] });
          } else {
            const expected = model.subTrees.find((child) => child.item === item);
            const selected = builder.select(item);
            expect(selected.present).toBe(!!expected);
            if (expected) open.push({ builder: selected.orElseThrow(), model: expected });
          }
        }
        for (const { builder, model } of open) expect(builder.build().toJSON()).toEqual(model);
      }),
    );
  });

  // Quadratic work would take far longer than the limit for hangs.
  it("renames 300,000 children, and then looks for their old items", () => {
    const count = 300_000;
    const distinct = Tree.builder<number>().addChildren(Array(count).keys());
    const alike = Tree.builder<number>().addChildren(Array<number>(count).fill(0));
    for (let item = 0; item < count; item++) {
      distinct.select(item).orElseThrow().item(-1);
      alike.select(0).orElseThrow().item(-1);
    }

    let found = 0;
    for (let item = 0; item < count; item++) if (distinct.select(item).present || alike.select(0).present) found++;
    expect(found).toBe(0);
    expect([distinct.select(-1).present, alike.select(-1).present]).toEqual([true, true]);
  });

  it("refuses what is no tree or no iterable", () => {
    expect(() => Tree.builder(7 as never)).toThrow(new TypeError("Tree.builder: expected a Tree, got 7"));
    expect(() => Tree.builder().add(Tree.builder() as never)).toThrow(/^TreeBuilder.add: expected a Tree/);
    expect(() => Tree.builder().addChildren(7 as never)).toThrow(
      new TypeError("TreeBuilder.addChildren: expected an iterable of items, got 7"),
    );
  });

  it("prints what it holds", () => {
    expect(inspect(Tree.builder().item(1))).toBe("TreeBuilder { item: 1, subTrees: [] }");
  });
});
