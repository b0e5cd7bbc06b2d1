import { checkFunction } from "@mon/core";
import { type Callable, type Delayed, standIn, whenReady } from "./decorate.js";

/** A hook that gets the `this` and the arguments of a call. */
export type BeforeHook<This, Args extends unknown[], H = unknown> = (this: This, ...args: Args) => H;

/** `Before.decorate`, taking one argument at a time. The hook comes first, so its parameters need their types. */
export type CurriedBefore = <HookThis, HookArgs extends unknown[], H>(
  before: BeforeHook<HookThis, HookArgs, H>,
) => <This extends HookThis, R, Args extends unknown[] = HookArgs>(
  fn: ((this: This, ...args: Args) => R) &
    (BeforeHook<This, HookArgs> extends BeforeHook<This, Args> ? unknown : "the hook must accept the arguments of fn"),
) => (this: This, ...args: Args) => Delayed<R, H>;

/** Makes a function that calls `before` and then `fn`, each with all the arguments. If `before` fails, `fn` is not called. */
function decorate<This, Args extends unknown[], R, Hook extends BeforeHook<This, Args>>(
  before: Hook,
  fn: (this: This, ...args: Args) => R,
): (this: This, ...args: Args) => Delayed<R, ReturnType<Hook>>;
function decorate(before: Callable, fn: Callable): unknown {
  return curried(before)(fn);
}

/** Gives the curried form of `decorate`: `before => fn => decorated`. */
function create(): CurriedBefore;
function create(): unknown {
  return curried;
}

function curried(before: Callable) {
  const hook = checkFunction("Before.decorate (before)", before);
  return (fn: Callable) => {
    const target = checkFunction("Before.decorate (fn)", fn);
    return standIn(target, (receiver, args) => whenReady(hook.apply(receiver, args), () => target.apply(receiver, args)));
  };
}

/**
 * Runs a hook before a function. A hook that returns a promise is waited for, and makes the call return one.
 *
 * @example
 * const root = Before.decorate((n) => console.log("root of", n), Math.sqrt);
 * root(9); // logs, then returns 3
 */
export const Before = { decorate, create };
