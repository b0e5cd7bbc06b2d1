import { type Callback, checkFunction, type Erased } from "@mon/core";
import { displayAs } from "./display.js";

/** Steps that wait for the first `call()` or `flatMap`. Each runs once, also when several chains branch from it. */
export interface DeferredChain<out T> {
  /** Adds a step that replaces the item with what `f` returns. */
  map<U>(f: (item: T) => U): DeferredChain<U>;
  /** Another name for `map`. */
  lazyMap<U>(f: (item: T) => U): DeferredChain<U>;
  /** Adds a step that calls `effect` with the item, and keeps the item. */
  apply(effect: (item: T) => unknown): DeferredChain<T>;
  /** Another name for `apply`. */
  lazyApply(effect: (item: T) => unknown): DeferredChain<T>;
  /** Runs the steps that have not run, and returns the item. A throw reaches the caller, and the next call resumes at that step. */
  call(): T;
  /** Leaves the chain: returns what `f` makes of `call()`. */
  flatMap<U>(f: (item: T) => U): U;
}

class Deferred implements Erased<DeferredChain<unknown>> {
  #item: unknown;
  /** What is left to do. It is dropped once done, so that earlier items and callbacks can be collected. */
  #pending: { readonly parent: Deferred; readonly step: Callback; running: boolean } | undefined;

  constructor(item?: unknown) {
    this.#item = item;
  }

  static contents(deferred: Deferred) {
    return deferred.#pending ? { evaluated: false } : { evaluated: true, item: deferred.#item };
  }

  map(f: Callback) {
    checkFunction("DeferredChain.map", f);
    const next = new Deferred();
    next.#pending = { parent: this, step: f, running: false };
    return next;
  }
  lazyMap(f: Callback) {
    return this.map(f);
  }
  apply(effect: Callback) {
    checkFunction("DeferredChain.apply", effect);
    return this.map((item) => {
      effect(item);
      return item;
    });
  }
  lazyApply(effect: Callback) {
    return this.apply(effect);
  }
  call() {
    // A loop over an explicit stack, so that the length of a chain is not bound by the call stack.
    const waiting: Deferred[] = [this];
    for (let pending = this.#pending; pending; pending = pending.parent.#pending) waiting.push(pending.parent);
    for (const deferred of waiting.reverse()) deferred.#runStep();
    return this.#item;
  }
  flatMap(f: Callback) {
    return checkFunction("DeferredChain.flatMap", f)(this.call());
  }
  #runStep() {
    const pending = this.#pending;
    if (!pending) return;
    if (pending.running) throw new Error("A deferred chain was read by one of its own steps");
    const { parent, step } = pending;
    pending.running = true;
    try {
      this.#item = step(parent.#item);
      this.#pending = undefined;
    } finally {
      pending.running = false;
    }
  }
}

/** The class behind `DeferredChain`. A new one has no step yet. */
export const DeferredClass: new (item: unknown) => Record<"map" | "apply", (f: Callback) => unknown> = /* @__PURE__ */ displayAs(
  "DeferredChain",
  Deferred,
  (deferred) => Deferred.contents(deferred),
);
