import { maybe, sameItem } from "@mon/core";
import { copyOf, itemOf, makeNode, requireTree } from "./node.js";
import { display } from "./plain.js";
import { addPosition, dropSmallest, type Positions } from "./positions.js";
import { type Branch, foldNested } from "./walk.js";

/** Up to this many children, reading them all is as quick as keeping an index. */
const narrow = 16;

// Types are erased here. `TreeBuilder` states them, and `tree.ts` checks that no method is missing.
function defineBuilder() {
  class Builder {
    #item: unknown;
    // A child stays a finished tree, shared with whoever gave it, until it is selected.
    readonly #children: (Builder | Branch)[];
    readonly #parent: Builder | undefined;
    readonly #position: number;
    // For each item, the positions of the children that have or once had it. It keeps selecting every child of a wide node
    // linear, and is made at the first search.
    #positions: Map<unknown, Positions> | undefined;

    constructor(tree?: Branch, parent?: Builder, position = 0) {
      this.#item = tree && itemOf(tree);
      this.#children = tree ? [...tree.subTrees()] : [];
      this.#parent = parent;
      this.#position = position;
    }
    item(item: unknown) {
      this.#item = item;
      if (this.#parent) this.#parent.#index(this.#position);
      return this;
    }
    set(item: unknown) {
      return this.item(item);
    }
    add(tree: unknown) {
      this.#index(this.#children.push(requireTree(tree, "TreeBuilder.add")) - 1);
      return this;
    }
    addChild(item: unknown) {
      return this.add(makeNode(item));
    }
    addChildren(items: unknown) {
      for (const item of copyOf(items, "TreeBuilder.addChildren", "items")) this.addChild(item);
      return this;
    }
    select(item: unknown) {
      return maybe(item).mapNullable((wanted) => {
        const position = this.#find(wanted);
        const child = this.#children[position];
        return !child || child instanceof Builder ? child : (this.#children[position] = new Builder(child, this, position));
      });
    }
    build() {
      return foldNested<Builder | Branch, Builder | Branch, Branch>(
        this,
        (node) => [node, node instanceof Builder ? node.#children : []],
        (node, subTrees) => (node instanceof Builder ? makeNode(node.#item, subTrees) : node),
      );
    }
    [Symbol.for("nodejs.util.inspect.custom")]() {
      return display("TreeBuilder", maybe(this.#item), this.#children);
    }

    #itemAt(position: number): unknown {
      const child = this.#children[position];
      return child instanceof Builder ? child.#item : child && itemOf(child);
    }

    #index(position: number): void {
      if (!this.#positions) return;
      const item = this.#itemAt(position);
      const known = this.#positions.get(item);
      if (!known) this.#positions.set(item, [position]);
      else if (known[0] !== position) addPosition(known, position);
    }

    // Gives the position of the first child with the same item, or else -1.
    #find(item: { equals?: unknown }): number {
      const { length } = this.#children;
      const hasItem = (position: number) => sameItem(this.#itemAt(position), item);
      // An item with `equals` can be the same as one under another key, so the index cannot find it.
      if (length <= narrow || typeof item.equals === "function")
        return this.#children.findIndex((_child, position) => hasItem(position));
      if (!this.#positions) {
        this.#positions = new Map();
        for (let position = 0; position < length; position++) this.#index(position);
      }
      const candidates = this.#positions.get(item) ?? [];
      while (candidates[0] !== undefined && !hasItem(candidates[0])) dropSmallest(candidates);
      return candidates[0] ?? -1;
    }
  }

  return (tree?: unknown): Record<keyof Builder & string, unknown> =>
    new Builder(tree === undefined ? tree : requireTree(tree, "Tree.builder"));
}

/** Is `Tree.builder`. */
export const builder = /* @__PURE__ */ defineBuilder();
