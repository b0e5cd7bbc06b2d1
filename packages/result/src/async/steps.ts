import { error, isErrorClass, isThenable, type Matcher, matches, ok, type Result, toError } from "@mon/core";

// Types are erased here. `AsyncResultMethods` states them, and the type tests hold the two together.
export type Outcome = Result<unknown, unknown>;
export type Callback = (value?: unknown) => unknown;

/** Takes a Result to the next one, or to a promise of it. No step makes a promise unless its callback returned one. */
export type Step = (result: Outcome) => unknown;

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

// Reads `(matcher?, f)`. Core's `matches` would take the promise of an async predicate for a yes.
function onMatch(matcher: Matcher<unknown>, f: Callback | undefined, use: (returned: unknown, result: Outcome) => unknown): Step {
  return (result) => {
    if (result.ok) return result;
    // With one argument, that is the callback.
    if (!f) return use((matcher as Callback)(result.error), result);
    const picked = typeof matcher === "string" || isErrorClass(matcher) ? matches(matcher, result.error) : matcher(result.error);
    return after(picked, (yes) => (yes ? use(f(result.error), result) : result));
  };
}

const keep = (effect: unknown, result: Outcome) => after(effect, () => result);

// A function's type is not checked beyond its being one, hence the casts to `Callback`.
const run = (action: unknown) => (action as Callback)();

export function map(f: Callback): Step {
  return (result) => (result.ok ? capture(f, result.value, ok) : result);
}

export function mapValue(f: Callback): Step {
  return (result) => (result.ok ? after(f(result.value), ok) : result);
}

export function mapError(f: Callback): Step {
  return (result) => (result.ok ? result : after(f(result.error), error));
}

export function flatMap(f: Callback): Step {
  return (result) => (result.ok ? f(result.value) : result);
}

export function andThen(f: Callback): Step {
  return flatMap((value) => after(f(value), (next) => (typeof next === "function" ? capture(run, next, ok) : next)));
}

export function thenWith(f: Callback): Step {
  const effect = (value: unknown) => after(f(value), run);
  return (result) => (result.ok ? capture(effect, result.value, () => result) : result);
}

export function filter(predicate: Callback, makeError: Callback): Step {
  return (result) =>
    result.ok ? after(predicate(result.value), (holds) => (holds ? result : after(makeError(result.value), error))) : result;
}

export function recover(matcher: Matcher<unknown>, f?: Callback): Step {
  return onMatch(matcher, f, (fallback) => fallback);
}

export function peek(f: Callback): Step {
  return (result) => (result.ok ? keep(f(result.value), result) : result);
}

export function onError(matcher: Matcher<unknown>, f?: Callback): Step {
  return onMatch(matcher, f, keep);
}
