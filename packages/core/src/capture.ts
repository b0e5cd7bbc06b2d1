import { describe, refuse } from "./describe.js";
import { ThrownValueError } from "./errors.js";

type Thenables<U> = 0 extends 1 & U ? never : U extends { then(...args: never): unknown } ? U : never;

/**
 * Refuses, at compile time, a callback that returns a promise: write `f: (() => U) & Sync<U>`. The compiler's message shows `Hint`.
 * It is an indexed access because a plain conditional would refuse a generic `U` too.
 */
export type Sync<U, Hint extends string = "use AsyncResult"> =
  Hint | { ok: unknown }[[Thenables<U>] extends [never] ? "ok" : never];

/** Tells whether a value is an `Error`, from this realm or another. */
export const isError = (value: unknown): value is Error =>
  value instanceof Error || / Error]| DOMEx/.test({}.toString.call(value));

/** Gives what was thrown as an `Error`: itself if it is one, else a `ThrownValueError` with it as `cause`. */
export const toError = (thrown: unknown): Error => {
  let message;
  try {
    if (isError(thrown)) return thrown;
    message = describe(thrown);
  } catch {
    // A value that throws when it is read, such as a revoked proxy, is captured all the same.
  }
  return new ThrownValueError(message, { cause: thrown });
};

/** Tells whether `await` would wait for a value. */
export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  // Reading `then` is safe on every value but an absent one.
  typeof (value as Partial<PromiseLike<unknown>> | undefined)?.then === "function";

/** Returns what a synchronous step gave, or throws a `TypeError` that names `asyncType` if that is a promise. */
export const requireSync = <T>(value: T, asyncType: string): T => (isThenable(value) ? refusePromise(value, asyncType) : value);

// Apart from `requireSync`, which is then small enough for V8 to inline into every step of a chain.
const refusePromise = (promise: PromiseLike<unknown>, asyncType: string): never => {
  try {
    // The native `then` marks a promise of any realm as handled, and never starts a lazy query.
    void Promise.prototype.then.call(promise, undefined, () => {});
  } catch {
    // It is some other thenable, which cannot cause an unhandled rejection.
  }
  return refuse(`a sync value (use ${asyncType})`, promise);
};
