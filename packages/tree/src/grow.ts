import { checkFunction, isPlain, show } from "@mon/core";
import { copyOf, isTree, makeNode } from "./node.js";
import { type Branch, foldNested } from "./walk.js";

type Opened = readonly [item: unknown, children: readonly unknown[]];

// Builds a tree from nested data, and tells `open` when a seed is its own ancestor.
function grow(root: unknown, open: (seed: unknown, isCycle: boolean, depth: number) => Opened): Branch {
  // A seed counts only while `path` still has it at that depth. Nothing is deleted, as adding and deleting one key
  // again and again makes a large Map or Set quadratic in V8.
  const depths = new Map<unknown, number>();
  const path: unknown[] = [];
  return foldNested(
    root,
    (seed, depth) => {
      const earlier = depths.get(seed) ?? depth;
      const opened = open(seed, earlier < depth && [path[earlier]].includes(seed), depth);
      path[depth] = seed;
      if (opened[1].length > 0) depths.set(seed, depth);
      return opened;
    },
    makeNode,
  );
}

/** Is `Tree.unfold`. */
export function unfold(root: unknown, childrenOf: (item: unknown) => unknown): Branch {
  return grow(root, (item, isCycle) => {
    if (isCycle) throw new TypeError(`Tree.unfold: found a cycle, as an item is its own ancestor: ${show(item)}`);
    return [item, copyOf(checkFunction("Tree.unfold", childrenOf)(item) ?? [], "Tree.unfold", "children")];
  });
}

// Names a node by the last few steps to it, as the whole way can be a million long.
function locate(positions: readonly number[], depth: number): string {
  const steps = positions.slice(Math.max(depth - 5, 0), depth).map((position) => `.subTrees[${position}]`);
  return (depth > steps.length ? `depth ${depth}, …` : "root") + steps.join("");
}

/** Is `Tree.from`. */
export function revive(json: unknown): Branch {
  if (isTree(json)) return json;
  // For each depth, the child of the node at that depth that is being read.
  const positions: number[] = [];
  return grow(json, (node, isCycle, depth) => {
    if (depth > 0) positions[depth - 1] = (positions[depth - 1] ?? -1) + 1;
    positions[depth] = -1;
    const malformed = (problem: string) => new TypeError(`Tree.from: at ${locate(positions, depth)}, ${problem}`);
    if (isCycle) throw malformed("found a cycle, as the node is its own ancestor");
    if (!isPlain(node)) throw malformed(`expected a plain object { item?, subTrees }, got ${show(node)}`);
    if (!Array.isArray(node.subTrees)) throw malformed(`expected subTrees to be an array, got ${show(node.subTrees)}`);
    return [node.item, node.subTrees];
  });
}
