import { checkFunction, isThenable } from "@mon/core";
import { type Callable, type Delayed, type Settled, standIn } from "./decorate.js";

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
function decorate(fn: Callable, around: Callable): unknown {
  return curried(fn)(around);
}

/** Gives the curried form of `decorate`: `fn => around => decorated`. */
function create(): CurriedAround;
function create(): unknown {
  return curried;
}

function curried(fn: Callable) {
  const target = checkFunction("Around.decorate (fn)", fn);
  return (around: Callable) => {
    const hook = checkFunction("Around.decorate (around)", around);
    return standIn(target, (receiver, args) => runAround(target, hook, receiver, args));
  };
}

/** What one execution returned or threw. */
type Outcome = { result: unknown } | { failure: unknown };

function replay(outcome: Outcome): unknown {
  if ("failure" in outcome) throw outcome.failure;
  return outcome.result;
}

function runAround(fn: Callable, hook: Callable, receiver: unknown, args: unknown[]): unknown {
  let last: Outcome | undefined;
  let stage: "calling" | "waiting" | "finished" = "calling";

  const lastPromise = () => (last && "result" in last && last.result instanceof Promise ? last.result : undefined);
  // For a promise that the caller will not be handed as it is: its rejection is dropped, or reaches the caller through another.
  const markHandled = () => void lastPromise()?.catch(() => {});

  function execute() {
    let outcome: Outcome;
    try {
      const result = fn.apply(receiver, args);
      // The hook and the caller share one native promise, or a lazy query would run once for each.
      outcome = { result: isThenable(result) ? Promise.resolve(result) : result };
    } catch (failure) {
      outcome = { failure };
    }
    if (stage === "calling") markHandled();
    last = outcome;
    if (stage === "waiting") markHandled();
    return replay(outcome);
  }

  function finish() {
    stage = "finished";
    if (last) return replay(last);
    throw new Error(`Around: the hook finished without calling execute(), so ${fn.name || "the function"} was never executed`);
  }

  function fail(failure: unknown): never {
    stage = "finished";
    throw failure;
  }

  let returned: unknown;
  try {
    returned = hook.call(receiver, { execute }, ...args);
  } catch (failure) {
    // Once `fn` has returned a promise, the caller expects one.
    if (!lastPromise()) fail(failure);
    returned = Promise.reject(failure);
  }
  if (!isThenable(returned)) return finish();
  stage = "waiting";
  markHandled();
  return Promise.resolve(returned).then(finish, fail);
}

/**
 * Puts a hook in charge of calling a function. A promise from either is waited for, and makes the call return one.
 *
 * @example
 * const root = Around.decorate(Math.sqrt, (executable, n) => console.log(n, "gave", executable.execute()));
 * root(9); // logs, then returns 3
 */
export const Around = { decorate, create };
