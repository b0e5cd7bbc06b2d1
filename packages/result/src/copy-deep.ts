/** How to copy one object: the values inside it, and how to put their copies together. */
export type Parts = readonly [children: readonly unknown[], assemble: (copies: unknown[]) => unknown];

interface Frame {
  readonly source: unknown;
  readonly parts: Parts;
  readonly copies: unknown[];
}

/**
 * Copies the objects under `root` as `partsOf` says, to any depth and each of them once. A reference back to an object that is
 * still being copied becomes `undefined`, so the copy has no cycle. So do functions and symbols, which are not data.
 */
export function copyDeep(root: unknown, partsOf: (source: object) => Parts): unknown {
  const known = new Map<unknown, unknown>();
  const parents: Frame[] = [];
  let frame: Frame = { source: undefined, parts: [[root], ([copy]) => copy], copies: [] };
  for (;;) {
    const [children, assemble] = frame.parts;
    if (frame.copies.length === children.length) {
      const copy = assemble(frame.copies);
      const parent = parents.pop();
      if (!parent) return copy;
      known.set(frame.source, copy);
      parent.copies.push(copy);
      frame = parent;
      continue;
    }
    const child = children[frame.copies.length];
    if (typeof child !== "object" || child === null) {
      frame.copies.push(typeof child === "function" || typeof child === "symbol" ? undefined : child);
    } else if (known.has(child)) {
      frame.copies.push(known.get(child));
    } else {
      known.set(child, undefined);
      parents.push(frame);
      frame = { source: child, parts: partsOf(child), copies: [] };
    }
  }
}
