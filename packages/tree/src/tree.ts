import { atItem, type Erased, type Maybe, type Sync } from "@mon/core";
import { builder } from "./builder.js";
import { revive, unfold } from "./grow.js";
import { copyOf, isTree, makeNode, requireTree } from "./node.js";

/** An immutable node with an optional item and any number of subtrees. No operation uses the call stack for depth. */
export interface Tree<out T> {
  /** Gives the item of this node, or Nothing if it has none. */
  item(): Maybe<T>;
  /** Returns the direct subtrees, in a frozen array. */
  subTrees(): readonly Tree<T>[];
  /** Returns the number of items in the whole tree. Itemless nodes do not count. */
  count(): number;
  /** Transforms each item, in pre-order, and keeps the shape. Where `f` returns `null` or `undefined`, the node has no item. */
  map<U>(f: (item: T) => U): Tree<NonNullable<U>>;
  /** Reduces the tree from the leaves up. The compiler needs to be told the result type: `tree.fold<number>(…)`. */
  fold<R>(f: (item: Maybe<T>, childResults: R[]) => R): R;
  /** Gives the first subtree in pre-order, this one included, for whose item `predicate` holds. */
  find<Answer = unknown>(predicate: ((item: T) => Answer) & Sync<Answer, "await it first">): Maybe<Tree<T>>;
  /** Iterates over the items in pre-order: each node before its subtrees. */
  [Symbol.iterator](): IterableIterator<T>;
  /** Returns an iterator of the items, level by level. */
  breadthFirst(): IterableIterator<T>;
  /** Tells whether `other` is a Tree of the same shape with the same items. */
  equals(other: unknown): boolean;
  /** Draws the tree as tree(1) does, with `.` for an itemless node. The text grows with the square of the depth. */
  draw(label?: (item: T) => string): string;
  /** Gives the tree as nested plain objects, which `Tree.from` revives. The items are not copied or converted. */
  toJSON(): TreeJson<T>;
}

/** The stored format of a tree, which every later release reads. */
export interface TreeJson<out T> {
  /** The item. An itemless node has no such key. */
  readonly item?: T;
  /** The subtrees, in order. A leaf has an empty array. */
  readonly subTrees: readonly TreeJson<T>[];
}

/** A tree that can be changed in place. No change reaches a tree that it was given or has built. */
export interface TreeBuilder<in out T> {
  /** Sets the item of this node, or removes it given `null` or `undefined`, and returns this builder. */
  item(item: T | null | undefined): TreeBuilder<T>;
  /** Another name for `item`. */
  set(item: T | null | undefined): TreeBuilder<T>;
  /** Appends a subtree, and returns this builder. */
  add(tree: Tree<T>): TreeBuilder<T>;
  /** Appends a leaf, and returns this builder, not the leaf's. */
  addChild(item: T | null | undefined): TreeBuilder<T>;
  /** Appends a leaf for each item, and returns this builder. */
  addChildren(items: Iterable<T | null | undefined>): TreeBuilder<T>;
  /** Gives a builder for the first direct child with the same item. Changes to it show in this builder. */
  select(item: T): Maybe<TreeBuilder<T>>;
  /** Gives a snapshot of this node and all below it. */
  build(): Tree<T>;
}

// An alias, as a compiler can spell that out in a user's declarations where it could not name an unexported interface.
type TreeFactories = {
  /** Makes a node with no subtrees. Given `null` or `undefined`, it has no item either. */
  leaf<T = never>(this: void, item: T | null | undefined): Tree<NonNullable<T>>;
  /** Makes a node with these subtrees. Given `null` or `undefined`, it has no item. */
  of<T = never, U = T>(this: void, item: T | null | undefined, subTrees: Iterable<Tree<U>>): Tree<NonNullable<T> | U>;
  /** Builds a tree from nested data. An item that is its own ancestor throws a `TypeError`. */
  unfold<T>(this: void, root: T, childrenOf: (item: T) => Iterable<T> | null | undefined): Tree<NonNullable<T>>;
  /** Revives what `toJSON` gave. It checks the shape and throws a `TypeError`, but does not check the items. */
  from<T = unknown>(this: void, json: TreeJson<T | null | undefined>): Tree<T>;
  /** Revives data of unknown type, or throws a `TypeError` that says where it is malformed. */
  from(this: void, json: unknown): Tree<unknown>;
  /** Makes a builder that starts as `tree`, or as one itemless node. */
  builder<T>(this: void, tree?: Tree<T>): TreeBuilder<T>;
};

/**
 * Makes immutable trees of any depth and width.
 *
 * @example
 * const tree = Tree.of("src", [Tree.leaf("index.ts"), Tree.leaf("tree.ts")]);
 * [...tree]; // ["src", "index.ts", "tree.ts"]
 */
// The factories are written without types, and the type tests hold them to these.
export const Tree = {
  leaf: (item: unknown) => makeNode(item) satisfies Erased<Tree<unknown>>,
  of: (item: unknown, subTrees: unknown) =>
    makeNode(
      item,
      copyOf(subTrees, "Tree.of", "Trees").map((subTree, index) =>
        isTree(subTree) ? subTree : requireTree(subTree, atItem("Tree.of", index)),
      ),
    ),
  unfold,
  from: revive,
  builder: builder satisfies () => Erased<TreeBuilder<unknown>>,
} satisfies Erased<TreeFactories> as unknown as TreeFactories;
