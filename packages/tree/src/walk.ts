import type { Maybe } from "@mon/core";

/** All that is asked of a subtree. These are public methods, so a tree from any copy of this package will do. */
export interface Branch {
  item(): Maybe<unknown>;
  subTrees(): readonly Branch[];
  count(): number;
}

/** A node, and where it stands in its tree. */
export interface Place {
  readonly node: Branch;
  readonly depth: number;
  readonly isLast: boolean;
}

/** Visits each node before its subtrees, with a stack of its own. */
export function* preOrder(root: Branch): Generator<Place, void> {
  const unfinished = [{ siblings: [root] as readonly Branch[], next: 0, depth: 0 }];
  for (let level = unfinished.pop(); level; level = unfinished.pop()) {
    const { siblings, depth } = level;
    const node = siblings[level.next++];
    if (!node) continue;
    const isLast = level.next === siblings.length;
    yield { node, depth, isLast };
    if (!isLast) unfinished.push(level);
    unfinished.push({ siblings: node.subTrees(), next: 0, depth: depth + 1 });
  }
}

/**
 * Turns anything nested into one result, with a stack of its own. `open` meets each seed on the way down, in pre-order.
 * `close` gets what `open` kept of it, with the results of its children, on the way up.
 */
export function foldNested<Seed, Kept, Folded>(
  root: Seed,
  open: (seed: Seed, depth: number) => readonly [kept: Kept, children: readonly Seed[]],
  close: (kept: Kept, results: Folded[]) => Folded,
): Folded {
  const enter = (seed: Seed, depth: number) => {
    const [kept, children] = open(seed, depth);
    // An array that grows by `push` reserves room for 17, which would double the size of a deep tree.
    return { kept, children, results: new Array<Folded>(children.length), done: 0 };
  };

  let frame = enter(root, 0);
  const ancestors: (typeof frame)[] = [];
  for (;;) {
    if (frame.done < frame.children.length) {
      ancestors.push(frame);
      // The index is within the array.
      frame = enter(frame.children[frame.done] as Seed, ancestors.length);
      continue;
    }
    const result = close(frame.kept, frame.results);
    const parent = ancestors.pop();
    if (!parent) return result;
    parent.results[parent.done++] = result;
    frame = parent;
  }
}
