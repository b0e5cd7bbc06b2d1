import { requireSync } from "@mon/core";
import { type Branch, preOrder } from "./walk.js";

/** Draws a tree as tree(1) draws a directory. The further lines of a label stand under its first. */
export function draw(root: Branch, label: (item: unknown) => string): string {
  const margins: string[] = [];
  let drawing = "";
  for (const { node, depth, isLast } of preOrder(root)) {
    const outer = margins[depth - 1] ?? "";
    const margin = (margins[depth] = depth === 0 ? "" : outer + (isLast ? "    " : "│   "));
    if (depth > 0) drawing += `\n${outer}${isLast ? "└── " : "├── "}`;
    drawing += String(
      requireSync(
        node.item().match(label, () => "."),
        "a label that is not async",
        "Tree.draw",
      ),
    ).replaceAll("\n", () => `\n${margin}`);
  }
  return drawing;
}
