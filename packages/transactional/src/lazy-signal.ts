import type { Scope, Signal } from "@mon/core/async";

/**
 * A base for objects that hand a scope's signal to users. The signal is made when it is first read, and is an own property, so that
 * `{ ...tx }` carries it. All share one getter: one that is written in a literal would keep its object from being collected young.
 */
export class WithSignal {
  static readonly #property = {
    enumerable: true,
    get(this: WithSignal) {
      return this.#scope.signal;
    },
  };

  declare readonly signal: Signal;
  readonly #scope: Scope;

  constructor(scope: Scope) {
    this.#scope = scope;
    Object.defineProperty(this, "signal", WithSignal.#property);
  }
}
