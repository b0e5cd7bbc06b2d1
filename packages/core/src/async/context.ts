import type { Signal, StepContext } from "./executable.js";
import type { AnyScope } from "./protocol.js";

/**
 * The base of every object that hands a scope's signal to users. The signal is made when it is first read, and is an own property,
 * so that `{ ...context }` carries it.
 */
export class Context implements StepContext {
  // All share one getter: one that is written in a literal would keep its object from being collected young.
  static readonly #lazySignal = {
    enumerable: true,
    get(this: Context) {
      return this.#scope.signal;
    },
  };

  declare readonly signal: Signal;
  readonly #scope: AnyScope;

  constructor(scope: AnyScope) {
    this.#scope = scope;
    Object.defineProperty(this, "signal", Context.#lazySignal);
  }
}

/** Copies an object, with the signal of `scope` in place of its own. */
export function withSignal<T extends object>(fields: T & Partial<Record<"signal", unknown>>, scope: AnyScope): T & StepContext {
  const { signal: _replaced, ...others } = fields;
  // The one key that `others` lacks is the context's.
  return Object.assign(new Context(scope), others) as unknown as T & StepContext;
}
