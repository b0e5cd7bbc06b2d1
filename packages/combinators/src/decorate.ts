import { isThenable } from "@mon/core";

/** What comes of an `R` that is waited for if it can be: a native promise for any thenable, else `R` itself. */
export type Settled<R> = R extends PromiseLike<unknown> ? Promise<Awaited<R>> : R;

/** An `R`, as a promise where a hook's return type `H` is one. A hook that returns `any` or always throws counts as synchronous. */
export type Delayed<R, H> = 0 extends 1 & H
  ? R
  : [H] extends [never]
    ? R
    : H extends PromiseLike<unknown>
      ? Promise<Awaited<R>>
      : R;

/** A function or hook whose types are erased. The public signatures state them, and the type tests hold the two together. */
export type Callable = (this: unknown, ...args: unknown[]) => unknown;

/** Calls `next` with a value now, or with what it resolves to if it is a thenable. */
export function whenReady(value: unknown, next: (ready: unknown) => unknown): unknown {
  return isThenable(value) ? Promise.resolve(value).then(next) : next(value);
}

/** Makes a function that does what `run` does and passes for `fn`: it has its name and length, and is async if `fn` is. */
export function standIn(fn: Callable, run: (receiver: unknown, args: unknown[]) => unknown): Callable {
  // A real async function turns every throw into a rejection, and is seen to be one when it is decorated in turn.
  const decorated: Callable =
    {}.toString.call(fn) === "[object AsyncFunction]"
      ? async function (...args) {
          return run(this, args);
        }
      : function (...args) {
          return run(this, args);
        };
  return Object.defineProperties(decorated, { name: { value: fn.name }, length: { value: fn.length } });
}
