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
export function isError(value: unknown): value is Error {
  if (value instanceof Error) return true;
  const tag = Object.prototype.toString.call(value);
  return tag === "[object Error]" || tag === "[object DOMException]";
}

/**
 * Gives what was thrown as an `Error`: itself if it is one, else a `ThrownValueError` with it as `cause`. That keeps the value's
 * `retryable: false`.
 */
export function toError(thrown: unknown): Error {
  try {
    if (isError(thrown)) return thrown;
    if (forbidsRetry(thrown)) return new ThrownValueError(describe(thrown), { cause: thrown, retryable: false });
  } catch {
    // A value that throws when it is read, such as a revoked proxy, is captured all the same.
  }
  return new ThrownValueError(describe(thrown), { cause: thrown });
}

/** Tells whether an error has `retryable: false`. */
export function forbidsRetry(thrown: unknown): boolean {
  // Reading `retryable` is safe on every value but an absent one.
  return (thrown as { retryable?: unknown } | undefined)?.retryable === false;
}

/** Tells whether `await` would wait for a value. */
export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  // Reading `then` is safe on every value but an absent one.
  typeof (value as Partial<PromiseLike<unknown>> | undefined)?.then === "function";

/** Returns what a synchronous step gave, or throws a `TypeError` that names `asyncType` if that is a promise. */
export const requireSync = <T>(value: T, asyncType: string, operation?: string): T =>
  isThenable(value) ? refuse(`a sync value (use ${asyncType})`, value, operation) : value;
