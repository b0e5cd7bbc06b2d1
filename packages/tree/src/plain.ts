import type { Maybe } from "@mon/core";

/** Gives one node in the stored format. Users keep these, so the shape must never change. */
export function plainNode(item: Maybe<unknown>, subTrees: readonly unknown[]): object {
  return item.present ? { item: item.value, subTrees } : { subTrees };
}

/** Gives what `console.log` prints in place of a node. Unlike text, an object keeps the printer's depth and cycle checks. */
export function display(name: string, item: Maybe<unknown>, subTrees: readonly unknown[]): unknown {
  // A class takes its name from its key, also when minified.
  const View = { [name]: class extends Object {} }[name] ?? Object;
  return Object.assign(new View(), plainNode(item, subTrees));
}
