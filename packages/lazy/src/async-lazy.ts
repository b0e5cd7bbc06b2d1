import { type Callback, checkFunction, type Erased } from "@mon/core";
import { readsItself } from "./misuse.js";
import { display } from "./display.js";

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
  step?: Callback | undefined;
  parent?: AsyncCell | undefined;
  value?: unknown;
  /** The mapped cells that wait for this one. It is set from the first read until the run ends. */
  followers?: AsyncCell[] | undefined;
  /** What the readers of this very cell hold. Cells that are only passed through get no promise. */
  promise?: Promise<unknown> | undefined;
  readers?: { resolve(value: unknown): void; reject(reason: unknown): void } | undefined;
  /** Set while this cell waits for a run that another reader started. It goes on in the async context of its own reader. */
  resume?: (() => void) | undefined;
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
    if (parent.followers) return join(parent.followers, cell);
    parent.followers = [cell];
  }
  void run(cell);
}

function join(followers: AsyncCell[], cell: AsyncCell): void {
  followers.push(cell);
  void new Promise<void>((resolve) => (cell.resume = resolve)).then(() => run(cell));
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
  cell.step = cell.parent = cell.followers = cell.readers = cell.resume = undefined;
  readers?.resolve(cell.value);
  for (const follower of followers) {
    if (follower.resume) follower.resume();
    else void run(follower);
  }
}

// Resets all that waited in one go, so that no reader who has seen the rejection can join the failed run further down.
function forget(failed: AsyncCell, reason: unknown): void {
  const cells = [failed];
  for (const cell of cells) {
    for (const follower of cell.followers ?? []) cells.push(follower);
    cell.readers?.reject(reason);
    cell.followers = cell.promise = cell.readers = cell.resume = undefined;
  }
}

const cellKey = /* @__PURE__ */ Symbol.for("mon.lazy.async");

// A bundler keeps a class with computed keys unless it is made inside a pure call.
const AsyncLazyValue = /* @__PURE__ */ (() =>
  class AsyncLazyValue implements Erased<AsyncLazy<unknown>> {
    declare readonly [cellKey]: AsyncCell;

    constructor(step: Callback, parent?: AsyncCell) {
      this[cellKey] = { step, parent };
    }
    value() {
      return read(this[cellKey]);
    }
    isEvaluated() {
      return !this[cellKey].step;
    }
    map(f: Callback) {
      return new AsyncLazyValue(checkFunction("AsyncLazy.map", f), this[cellKey]);
    }
    [Symbol.for("nodejs.util.inspect.custom")]() {
      return display("AsyncLazy", this.isEvaluated(), this[cellKey].value);
    }
  })();

/** Is `Lazy.async`. */
export function asyncLazy<T>(f: () => T): AsyncLazy<Awaited<T>> {
  checkFunction("Lazy.async", f);
  // The class is written without types, and the type tests hold it to the interface.
  return new AsyncLazyValue(() => f()) as AsyncLazy<Awaited<T>>;
}
