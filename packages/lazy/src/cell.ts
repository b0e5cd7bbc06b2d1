import { type Callback, refuse } from "@mon/core";
import { readsItself } from "./misuse.js";

/**
 * The state of one Lazy. Every copy of this package evaluates the cells of every other, which keeps a recursion that
 * crosses copies off the stack, so these fields must keep their names and meaning in every release.
 */
export interface Cell {
  /** Computes the value from the parent's, if there is one. It is gone once the value is known. */
  step: Callback | undefined;
  parent: Cell | undefined;
  /** Whether `step` returns a Lazy, whose value is the one to keep. */
  flattens: boolean;
  /** The cell of that Lazy, until it has its value. It outlasts a throw, so that no finished step runs again. */
  inner: Cell | undefined;
  running: boolean;
  value: unknown;
}

/** The key under which a Lazy holds its cell. */
export const lazyBrand = /* @__PURE__ */ Symbol.for("mon.lazy");

/** Makes an unevaluated cell. */
export function makeCell(step: Callback, parent?: Cell, flattens = false): Cell {
  return { step, parent, flattens, inner: undefined, running: false, value: undefined };
}

function cellOf(lazy: unknown): Cell {
  // Reading the brand is safe on every value but an absent one.
  return (lazy as { [lazyBrand]?: Cell } | undefined)?.[lazyBrand] ?? refuse("a Lazy", lazy, "Lazy.flatMap");
}

/** Evaluates a cell, and all it depends on, with a stack of its own. After a throw, the unfinished cells can run again. */
export function evaluate(target: Cell): void {
  const unfinished: Cell[] = [];
  const begin = (cell: Cell) => {
    if (cell.running) throw readsItself();
    unfinished.push(cell);
    cell.running = true;
  };

  try {
    begin(target);
    for (let cell: Cell | undefined = target; cell?.step; cell = unfinished.at(-1)) {
      const { step, parent, inner } = cell;
      const needed = inner ?? parent;
      if (needed?.step) begin(needed);
      else if (cell.flattens && !inner) cell.inner = cellOf(step(parent?.value));
      else {
        cell.value = inner ? inner.value : step(parent?.value);
        cell.step = cell.parent = cell.inner = undefined;
        cell.running = false;
        unfinished.pop();
      }
    }
  } finally {
    for (const cell of unfinished) cell.running = false;
  }
}
