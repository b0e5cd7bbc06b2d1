import type { Step } from "./cell.js";
import { readsItself, requireFunction } from "./misuse.js";
import { show } from "./show.js";

/** A value that is loaded when it is first read, and kept once that succeeds. `Lazy.async` makes one. */
export interface AsyncLazy<out T> {
  /** Gives a promise of the value. Concurrent readers share one run; after a rejection the next read tries again. */
  value(): Promise<T>;
  /** Tells whether the value has arrived. It starts nothing. */
  isEvaluated(): boolean;
  /** Gives an unevaluated AsyncLazy of what `f` makes of the resolved value. `f` may be async. */
  map<U>(f: (value: T) => U): AsyncLazy<Awaited<U>>;
}

interface AsyncCell {
  /** Computes the value. It is gone once the value is known. */
  step?: Step | undefined;
  parent?: AsyncCell | undefined;
  value?: unknown;
  /** The mapped cells that wait for this one. It is set from the first read until the run ends. */
  followers?: AsyncCell[] | undefined;
  /** What the readers of this very cell hold. Cells that are only passed through get no promise. */
  promise?: Promise<unknown> | undefined;
  readers?: { resolve(value: unknown): void; reject(reason: unknown): void } | undefined;
  calling?: boolean;
}

function read(cell: AsyncCell): Promise<unknown> {
  if (cell.calling) return Promise.reject(readsItself());
  if (!cell.step) return (cell.promise ??= Promise.resolve(cell.value));
  const promise = (cell.promise ??= new Promise((resolve, reject) => (cell.readers = { resolve, reject })));
  if (!cell.followers) start(cell);
  return promise;
}

// Climbs to the first cell that can run or is already under way, and leaves each cell on the way waiting for its parent.
function start(cell: AsyncCell): void {
  cell.followers = [];
  for (let parent = cell.parent; parent?.step; cell = parent, parent = parent.parent) {
    if (parent.followers) return void parent.followers.push(cell);
    parent.followers = [cell];
  }
  void run(cell);
}

function callStep(cell: AsyncCell): unknown {
  const { step, parent } = cell;
  cell.calling = true;
  try {
    return step?.(parent?.value);
  } catch (thrown) {
    // As a rejection, a throw is shared by the readers of this turn, like any other outcome.
    return Promise.reject(thrown);
  } finally {
    cell.calling = false;
  }
}

async function run(cell: AsyncCell): Promise<void> {
  try {
    cell.value = await callStep(cell);
  } catch (reason) {
    return forget(cell, reason);
  }
  const { followers = [], readers } = cell;
  cell.step = cell.parent = cell.followers = cell.readers = undefined;
  readers?.resolve(cell.value);
  for (const follower of followers) void run(follower);
}

// Resets all that waited in one go, so that no reader who has seen the rejection can join the failed run further down.
function forget(failed: AsyncCell, reason: unknown): void {
  const cells = [failed];
  for (const cell of cells) {
    for (const follower of cell.followers ?? []) cells.push(follower);
    cell.readers?.reject(reason);
    cell.followers = cell.promise = cell.readers = undefined;
  }
}

const cellKey = /* @__PURE__ */ Symbol.for("mon.lazy.async");

// A bundler keeps a class with computed keys unless it is made inside a pure call.
const AsyncLazyValue = /* @__PURE__ */ (() =>
  class AsyncLazyValue {
    declare readonly [cellKey]: AsyncCell;

    constructor(step: Step, parent?: AsyncCell) {
      this[cellKey] = { step: requireFunction(step), parent };
    }
    value() {
      return read(this[cellKey]);
    }
    isEvaluated() {
      return !this[cellKey].step;
    }
    map(f: Step) {
      return new AsyncLazyValue(f, this[cellKey]);
    }
    [Symbol.for("nodejs.util.inspect.custom")]() {
      return show("AsyncLazy", this.isEvaluated(), this[cellKey].value);
    }
  })();

/** Is `Lazy.async`. */
export function asyncLazy<T>(f: () => T): AsyncLazy<Awaited<T>> {
  requireFunction(f);
  // The class is written without types, and the type tests hold it to the interface.
  return new AsyncLazyValue(() => f()) as AsyncLazy<Awaited<T>>;
}
