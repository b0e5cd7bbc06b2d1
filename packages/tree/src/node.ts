import { type Callback, checkFunction, maybe, type Maybe, passes, refuse, requireIterable, sameItem } from "@mon/core";
import { draw } from "./draw.js";
import { display, plainNode } from "./plain.js";
import { type Branch, foldNested, preOrder } from "./walk.js";

const brand = /* @__PURE__ */ Symbol.for("mon.tree");

/** Tells whether a value is a tree made by any copy of this package. */
export function isTree(value: unknown): value is Branch {
  // Reading the brand is safe on every value but an absent one.
  return !!(value as { [brand]?: true } | undefined)?.[brand];
}

/** Returns a tree, or throws a `TypeError` for anything else. */
export function requireTree(value: unknown, operation: string): Branch {
  return isTree(value) ? value : refuse("a Tree", value, operation);
}

/** Copies an iterable into an array, or throws a `TypeError` that asks for an iterable of `what`. */
export function copyOf(values: unknown, operation: string, what: string): unknown[] {
  return [...requireIterable(values, operation, `an iterable of ${what}`)];
}

/** Returns the item of a node, or `undefined`. */
export function itemOf(node: Branch): unknown {
  return node.item().toOptional();
}

// Types are erased here. `Tree` states them, and `tree.ts` checks that no method is missing.
function defineNode() {
  const noSubTrees: readonly Branch[] = Object.freeze([]);

  // Deep equality looks at own enumerable properties. A flat array there tells shapes apart at any depth, where nested
  // nodes would overflow the stack.
  const outline = {
    enumerable: true,
    get(this: Branch) {
      return Array.from(preOrder(this), ({ node, depth }) => ({ depth, item: itemOf(node) }));
    },
  };

  class Node implements Branch {
    readonly #item: unknown;
    readonly #subTrees: readonly Branch[];
    readonly #count: number;

    constructor(item: unknown, subTrees: readonly Branch[]) {
      this.#item = item;
      this.#count = subTrees.reduce((count, subTree) => count + subTree.count(), maybe(item).present ? 1 : 0);
      this.#subTrees = subTrees.length > 0 ? Object.freeze(subTrees) : noSubTrees;
      // Reactive stores put no proxy around a frozen object, and private fields would fail behind one.
      Object.freeze(Object.defineProperty(this, "outline", outline));
    }
    get [brand]() {
      return true;
    }
    item(): Maybe<unknown> {
      return maybe(this.#item);
    }
    subTrees() {
      return this.#subTrees;
    }
    count() {
      return this.#count;
    }
    map(f: Callback) {
      return foldNested<Branch, unknown, Branch>(
        this,
        (node) => [
          node
            .item()
            .map((item) => checkFunction("Tree.map", f)(item))
            .toOptional(),
          node.subTrees(),
        ],
        makeNode,
      );
    }
    fold(f: (item: Maybe<unknown>, childResults: unknown[]) => unknown) {
      return foldNested<Branch, Maybe<unknown>, unknown>(
        this,
        (node) => [node.item(), node.subTrees()],
        checkFunction("Tree.fold", f),
      );
    }
    find(predicate: Callback) {
      for (const { node } of preOrder(this)) {
        const item = node.item();
        if (item.present && passes("Tree.find", checkFunction("Tree.find", predicate)(item.value))) return maybe(node);
      }
      return maybe(undefined);
    }
    *[Symbol.iterator]() {
      for (const { node } of preOrder(this)) {
        const item = node.item();
        if (item.present) yield item.value;
      }
    }
    *breadthFirst() {
      const queue: Branch[] = [this];
      for (const node of queue) {
        const item = node.item();
        if (item.present) yield item.value;
        for (const subTree of node.subTrees()) queue.push(subTree);
      }
    }
    equals(other: unknown) {
      if (!isTree(other)) return false;
      const pairs: [Branch, Branch | undefined][] = [[this, other]];
      for (let pair = pairs.pop(); pair; pair = pairs.pop()) {
        const [left, right] = pair;
        if (left === right) continue;
        if (left.subTrees().length !== right?.subTrees().length || !sameItem(itemOf(left), itemOf(right))) return false;
        left.subTrees().forEach((subTree, index) => pairs.push([subTree, right.subTrees()[index]]));
      }
      return true;
    }
    draw(label: (item: unknown) => string = String) {
      return draw(this, checkFunction("Tree.draw", label));
    }
    toJSON() {
      return this.fold(plainNode);
    }
    [Symbol.for("nodejs.util.inspect.custom")]() {
      return display("Tree", this.item(), this.subTrees());
    }
  }

  const makeNode = (item: unknown, subTrees = noSubTrees): Branch & Iterable<unknown> & Record<keyof Node & string, unknown> =>
    new Node(item, subTrees);
  return makeNode;
}

/** Makes a node. It keeps and freezes the array, so that must be one that no user holds. */
export const makeNode = /* @__PURE__ */ defineNode();
