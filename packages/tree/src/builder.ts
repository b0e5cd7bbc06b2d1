import { maybe, sameItem } from "@mon/core";
import { copyOf, itemOf, makeNode, requireTree } from "./node.js";
import { show } from "./plain.js";
import { type Branch, foldNested } from "./walk.js";

/** Up to this many children, reading them all is as quick as keeping an index. */
const narrow = 16;

// Types are erased here. `TreeBuilder` states them, and the type tests hold the two together.
function defineBuilder() {
  class Builder {
    #item: unknown;
    // A child stays a finished tree, shared with whoever gave it, until it is selected.
    readonly #children: (Builder | Branch)[];
    readonly #parent: Builder | undefined;
    readonly #position: number;
    // For each item among the children, a position before which no child has it. It keeps selecting every child of a
    // wide node linear, and is made at the first search.
    #starts: Map<unknown, number> | undefined;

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
      this.#index(this.#children.push(requireTree(tree)) - 1);
      return this;
    }
    addChild(item: unknown) {
      return this.add(makeNode(item));
    }
    addChildren(items: unknown) {
      for (const item of copyOf(items, "items")) this.addChild(item);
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
      return show("TreeBuilder", maybe(this.#item), this.#children);
    }

    #itemAt(position: number): unknown {
      const child = this.#children[position];
      return child instanceof Builder ? child.#item : child && itemOf(child);
    }

    #index(position: number): void {
      if (!this.#starts) return;
      const item = this.#itemAt(position);
      this.#starts.set(item, Math.min(position, this.#starts.get(item) ?? position));
    }

    // Gives the position of the first child with the same item, or else the number of children.
    #find(item: { equals?: unknown }): number {
      const { length } = this.#children;
      // An item with `equals` can be the same as one under another key, so the index cannot find it.
      const isKey = typeof item.equals !== "function";
      if (isKey && length > narrow && !this.#starts) {
        this.#starts = new Map();
        for (let position = 0; position < length; position++) this.#index(position);
      }
      const starts = isKey ? this.#starts : undefined;
      let position = starts ? (starts.get(item) ?? length) : 0;
      while (position < length && !sameItem(this.#itemAt(position), item)) position++;
      if (starts?.has(item)) starts.set(item, position);
      return position;
    }
  }

  return (tree?: unknown): unknown => new Builder(tree === undefined ? tree : requireTree(tree));
}

/** Is `Tree.builder`. */
export const builder = /* @__PURE__ */ defineBuilder();
