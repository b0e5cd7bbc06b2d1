import { isThenable, refuse } from "@mon/core";
import { type Branch, preOrder } from "./walk.js";

// An object with no text of its own, such as a Result, would be drawn as "[object Object]".
function textOf(label: unknown): string {
  if (typeof label === "string") return label;
  const hasText = !isThenable(label) && String(label) !== Object.prototype.toString.call(label);
  return hasText ? String(label) : refuse("the label to be a string", label, "Tree.draw");
}

/** Draws a tree as tree(1) draws a directory. The further lines of a label stand under its first. */
export function draw(root: Branch, labelOf: (item: unknown) => unknown): string {
  const label = (item: unknown) => textOf(labelOf(item));
  const margins: string[] = [];
  let drawing = "";
  for (const { node, depth, isLast } of preOrder(root)) {
    const outer = margins[depth - 1] ?? "";
    const margin = (margins[depth] = depth === 0 ? "" : outer + (isLast ? "    " : "│   "));
    if (depth > 0) drawing += `\n${outer}${isLast ? "└── " : "├── "}`;
    drawing += node
      .item()
      .match(label, () => ".")
      .replaceAll("\n", () => `\n${margin}`);
  }
  return drawing;
}
