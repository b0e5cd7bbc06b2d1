import { type Callback, checkFunction, type Erased } from "@mon/core";
import { type AsyncLazy, asyncLazy } from "./async-lazy.js";
import { type Cell, evaluate, lazyBrand, makeCell } from "./cell.js";
import { display } from "./display.js";

type ValueOf<L> = L extends { value(): infer T } ? T : never;

/** A value that is computed when it is first read, and then kept. */
export interface Lazy<out T> {
  /** Returns the value, computing it on the first read. A throw reaches the caller, and the next read tries again. */
  value(): T;
  /** Another name for `value`. */
  call(): T;
  /** Tells whether the value is known. It computes nothing. */
  isEvaluated(): boolean;
  /** Gives an unevaluated Lazy of what `f` makes of this value. */
  map<L, U>(this: L, f: (value: ValueOf<L>) => U): Lazy<U>;
  /** Gives an unevaluated Lazy of the same value, which calls `effect` with it when it is computed. */
  apply<L>(this: L, effect: (value: ValueOf<L>) => unknown): Lazy<ValueOf<L>>;
  /** Gives an unevaluated Lazy of the value of the Lazy that `f` returns. Recursion through it needs no stack. */
  flatMap<L, U>(this: L, f: (value: ValueOf<L>) => Lazy<U>): Lazy<U>;
  /** Gives an unevaluated Lazy of the value of whichever Lazy `f` returns. */
  flatMap<L, N extends Lazy<unknown>>(this: L, f: (value: ValueOf<L>) => N): Lazy<ValueOf<N>>;
}

// A bundler keeps a class with computed keys unless it is made inside a pure call.
const LazyValue = /* @__PURE__ */ (() =>
  class LazyValue implements Erased<Lazy<unknown>> {
    declare readonly [lazyBrand]: Cell;

    constructor(step: Callback, parent?: Cell, flattens?: boolean) {
      this[lazyBrand] = makeCell(step, parent, flattens);
    }
    value() {
      const cell = this[lazyBrand];
      if (cell.step) evaluate(cell);
      return cell.value;
    }
    call() {
      return this.value();
    }
    isEvaluated() {
      return !this[lazyBrand].step;
    }
    map(f: Callback) {
      return new LazyValue(checkFunction("Lazy.map", f), this[lazyBrand]);
    }
    apply(effect: Callback) {
      checkFunction("Lazy.apply", effect);
      return this.map((value) => {
        effect(value);
        return value;
      });
    }
    flatMap(f: Callback) {
      return new LazyValue(checkFunction("Lazy.flatMap", f), this[lazyBrand], true);
    }
    [Symbol.for("nodejs.util.inspect.custom")]() {
      return display("Lazy", this.isEvaluated(), this[lazyBrand].value);
    }
  })();

function defer<T, Args extends unknown[] = []>(f: (...args: Args) => T, ...args: Args): Lazy<T> {
  checkFunction("Lazy.of", f);
  // The class is written without types, and the type tests hold it to the interface.
  return new LazyValue(() => f(...args)) as unknown as Lazy<T>;
}

/**
 * Makes values that are computed once, when they are first read.
 *
 * @example
 * const settings = Lazy.of(() => JSON.parse('{ "port": 80 }'));
 * settings.value(); // parses now, and never again
 */
export const Lazy: {
  /** Makes a Lazy of what `f` returns for `args`. It does not call `f` yet. */
  readonly defer: <T, Args extends unknown[] = []>(f: (...args: Args) => T, ...args: Args) => Lazy<T>;
  /** Another name for `defer`. */
  readonly of: <T, Args extends unknown[] = []>(f: (...args: Args) => T, ...args: Args) => Lazy<T>;
  /** Makes a lazy value of what `f` resolves to. Concurrent readers share one run, and a rejection is forgotten. */
  readonly async: <T>(f: () => T) => AsyncLazy<Awaited<T>>;
} = { defer, of: defer, async: asyncLazy };
