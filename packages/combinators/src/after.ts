import { checkFunction } from "@mon/core";
import { type Callable, type Delayed, type Settled, standIn, whenReady } from "./decorate.js";

/** A hook that gets the `this` of a call, its first argument, its resolved result and all its arguments. */
export type AfterHook<This, Args extends unknown[], R> = (
  this: This,
  firstArgument: Args[0],
  result: Awaited<R>,
  allArguments: Args,
) => unknown;

/** `After.decorate`, taking one argument at a time. */
export type CurriedAfter = <This, Args extends unknown[], R>(
  fn: (this: This, ...args: Args) => R,
) => <Hook extends AfterHook<This, Args, R>>(after: Hook) => (this: This, ...args: Args) => Delayed<Settled<R>, ReturnType<Hook>>;

/** Makes a function that calls `fn`, then `after`, and returns the result of `fn`. If `fn` fails, `after` is not called. */
function decorate<This, Args extends unknown[], R, Hook extends AfterHook<This, Args, R>>(
  fn: (this: This, ...args: Args) => R,
  after: Hook,
): (this: This, ...args: Args) => Delayed<Settled<R>, ReturnType<Hook>>;
function decorate(fn: Callable, after: Callable): unknown {
  return curried(fn)(after);
}

/** Gives the curried form of `decorate`: `fn => after => decorated`. */
function create(): CurriedAfter;
function create(): unknown {
  return curried;
}

function curried(fn: Callable) {
  const target = checkFunction("After.decorate (fn)", fn);
  return (after: Callable) => {
    const hook = checkFunction("After.decorate (after)", after);
    return standIn(target, (receiver, args) =>
      whenReady(target.apply(receiver, args), (result) => whenReady(hook.call(receiver, args[0], result, args), () => result)),
    );
  };
}

/**
 * Runs a hook after a function has succeeded. A promise from either is waited for, and makes the call return one.
 *
 * @example
 * const root = After.decorate(Math.sqrt, (n, result) => console.log(n, "gave", result));
 * root(9); // logs, then returns 3
 */
export const After = { decorate, create };
