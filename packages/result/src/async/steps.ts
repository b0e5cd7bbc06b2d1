import { error, isThenable, type Matcher, matches, ok, type Result, toError } from "@mon/core";

// Types are erased here. `AsyncResultMethods` states them, and the type tests hold the two together.
export type Outcome = Result<unknown, unknown>;
export type Callback = (value?: unknown) => unknown;

/**
 * Takes a Result to the next one, or to a promise of it. No step makes a promise unless its callback returned one.
 * The callback is an argument, so that adding a step makes no closure.
 */
export type Step = (result: Outcome, f: Callback) => unknown;

/** Hands a value to `next`: at once, or if it is a promise when that resolves. */
export function after<T>(value: T | PromiseLike<T>, next: (value: T) => unknown): unknown {
  // `isThenable` has ruled out the promise.
  return isThenable(value) ? Promise.resolve(value).then(next) : next(value as T);
}

/** Gives the Result of a throw or a rejection. */
export function captured(thrown: unknown): Outcome {
  return error(toError(thrown));
}

function capture(f: Callback, argument: unknown, succeed: (value: unknown) => Outcome): unknown {
  try {
    const value = f(argument);
    return isThenable(value) ? Promise.resolve(value).then(succeed, captured) : succeed(value);
  } catch (thrown) {
    return captured(thrown);
  }
}

const keep = (effect: unknown, result: Outcome) => after(effect, () => result);

// A function's type is not checked beyond its being one, hence the casts to `Callback`.
const run = (action: unknown) => (action as Callback)();

export const map: Step = (result, f) => (result.ok ? capture(f, result.value, ok) : result);

export const mapValue: Step = (result, f) => (result.ok ? after(f(result.value), ok) : result);

export const mapError: Step = (result, f) => (result.ok ? result : after(f(result.error), error));

export const flatMap: Step = (result, f) => (result.ok ? f(result.value) : result);

export const andThen: Step = (result, f) =>
  result.ok ? after(f(result.value), (next) => (typeof next === "function" ? capture(run, next, ok) : next)) : result;

export const thenWith: Step = (result, f) =>
  result.ok
    ? capture(
        (value) => after(f(value), run),
        result.value,
        () => result,
      )
    : result;

export const peek: Step = (result, f) => (result.ok ? keep(f(result.value), result) : result);

export const recover: Step = (result, f) => (result.ok ? result : f(result.error));

export const onError: Step = (result, f) => (result.ok ? result : keep(f(result.error), result));

export function filter(makeError: Callback): Step {
  return (result, predicate) =>
    result.ok ? after(predicate(result.value), (holds) => (holds ? result : after(makeError(result.value), error))) : result;
}

/** Limits a step to the errors that a matcher picks. A predicate's answer is awaited. */
export function onMatch(matcher: Matcher<unknown>, step: Step): Step {
  return (result, f) => {
    if (result.ok) return result;
    return after(matches(matcher, result.error), (yes) => (yes ? step(result, f) : result));
  };
}
