import { isThenable } from "@mon/core";
import { type Callable, type Delayed, requireFunction, type Settled, standIn } from "./decorate.js";

/** The call that an around hook is in charge of. */
export interface AroundExecutable<out R> {
  /** Calls the function with the original `this` and arguments, and returns its result or throws its failure. It can be called again. */
  readonly execute: () => R;
}

/** A hook that gets the `this` of a call, the means to make it, and its arguments. */
export type AroundHook<This, Args extends unknown[], R> = (
  this: This,
  executable: AroundExecutable<Settled<R>>,
  ...args: Args
) => unknown;

/** `Around.decorate`, taking one argument at a time. */
export type CurriedAround = <This, Args extends unknown[], R>(
  fn: (this: This, ...args: Args) => R,
) => <Hook extends AroundHook<This, Args, R>>(
  around: Hook,
) => (this: This, ...args: Args) => Delayed<Settled<R>, ReturnType<Hook>>;

/**
 * Makes a function that leaves it to `around` when and how often `fn` runs. It returns the last execution's result or rethrows its
 * failure, whatever `around` returns or catches, and throws if there was no execution.
 */
function decorate<This, Args extends unknown[], R, Hook extends AroundHook<This, Args, R>>(
  fn: (this: This, ...args: Args) => R,
  around: Hook,
): (this: This, ...args: Args) => Delayed<Settled<R>, ReturnType<Hook>>;
function decorate(fn: unknown, around: unknown): unknown {
  return curried(fn)(around);
}

/** Gives the curried form of `decorate`: `fn => around => decorated`. */
function create(): CurriedAround;
function create(): unknown {
  return curried;
}

function curried(fn: unknown) {
  const target = requireFunction("fn", fn);
  return (around: unknown) => {
    const hook = requireFunction("around", around);
    return standIn(target, (receiver, args) => runAround(target, hook, receiver, args));
  };
}

function runAround(fn: Callable, hook: Callable, receiver: unknown, args: unknown[]): unknown {
  let last: { result: unknown } | { failure: unknown } | undefined;
  let finished = false;

  function execute() {
    try {
      let result = fn.apply(receiver, args);
      if (isThenable(result)) {
        // The hook and the caller share one native promise, or a lazy query would run once for each.
        const promise = Promise.resolve(result);
        // It may reject while the hook is still busy. The caller gets that failure later, so it is not an unhandled one.
        if (!finished) promise.catch(() => {});
        result = promise;
      }
      last = { result };
      return result;
    } catch (failure) {
      last = { failure };
      throw failure;
    }
  }

  function finish() {
    finished = true;
    if (!last)
      throw new Error(`Around: the hook finished without calling execute(), so ${fn.name || "the function"} was never executed`);
    if ("failure" in last) throw last.failure;
    return last.result;
  }

  function fail(failure: unknown): never {
    finished = true;
    throw failure;
  }

  let returned: unknown;
  try {
    returned = hook.call(receiver, { execute }, ...args);
  } catch (failure) {
    // Once `fn` has returned a promise, the caller expects one.
    if (!(last && "result" in last && isThenable(last.result))) fail(failure);
    returned = Promise.reject(failure);
  }
  return isThenable(returned) ? Promise.resolve(returned).then(finish, fail) : finish();
}

/**
 * Puts a hook in charge of calling a function. A promise from either is waited for, and makes the call return one.
 *
 * @example
 * const root = Around.decorate(Math.sqrt, (executable, n) => console.log(n, "gave", executable.execute()));
 * root(9); // logs, then returns 3
 */
export const Around = { decorate, create };
