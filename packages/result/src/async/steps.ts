import {
  type Callback,
  checkFunction,
  error,
  isResult,
  isThenable,
  type Matcher,
  matches,
  ok,
  passes,
  refuse,
  requireResult,
  type Result,
  toError,
} from "@mon/core";

/** A Result with its types erased. `AsyncResultMethods` states them. */
export type Outcome = Result<unknown, unknown>;

/** A Result now, or a native promise of one. */
export type Eventually = Outcome | Promise<Outcome>;

/** Takes a Result to the next one. The callback is an argument, so that a step is made once and not for each use. */
export type Step = (result: Outcome, f: Callback) => Eventually;

/** Hands a value to `next`: at once, or if it is a promise when that resolves. */
export function after<T>(value: T | PromiseLike<T>, next: (value: T) => Eventually): Eventually {
  // `isThenable` has ruled out the promise.
  return isThenable(value) ? Promise.resolve(value as PromiseLike<T>).then(next) : next(value as T);
}

/** Gives the Result that a value is or resolves to, and refuses any other. */
export function resultFrom(value: unknown, operation: string): Eventually {
  return isResult(value) ? value : after(value, (settled) => requireResult(settled, operation));
}

/** Gives the Result of a throw or a rejection. */
export function captured(thrown: unknown): Outcome {
  return error(toError(thrown));
}

function capture(work: () => unknown, succeed: (value: unknown) => Outcome): Eventually {
  try {
    const value = work();
    return isThenable(value) ? Promise.resolve(value).then(succeed, captured) : succeed(value);
  } catch (thrown) {
    return captured(thrown);
  }
}

/** Is the step of `map`. */
export const map: Step = (result, f) =>
  result.ok ? capture(() => checkFunction("AsyncResult.map", f)(result.value), ok) : result;

/** Is the step of `mapValue`. */
export const mapValue: Step = (result, f) =>
  result.ok ? after(checkFunction("AsyncResult.mapValue", f)(result.value), ok) : result;

/** Is the step of `mapError`. */
export const mapError: Step = (result, f) =>
  result.ok ? result : after(checkFunction("AsyncResult.mapError", f)(result.error), error);

/** Is the step of `flatMap`. */
export const flatMap: Step = (result, f) =>
  result.ok ? resultFrom(checkFunction("AsyncResult.flatMap", f)(result.value), "AsyncResult.flatMap") : result;

/** Is the step of `andThen`. */
export const andThen: Step = (result, f) => {
  if (!result.ok) return result;
  return after(checkFunction("AsyncResult.andThen", f)(result.value), (next) =>
    // Any function can be called with no argument.
    typeof next === "function" ? capture(next as Callback, ok) : requireResult(next, "AsyncResult.andThen"),
  );
};

/** Is the step of `thenWith`. */
export const thenWith: Step = (result, f) => {
  if (!result.ok) return result;
  const runEffect = async () => {
    const returned = checkFunction("AsyncResult.thenWith", f)(result.value);
    const effect = isThenable(returned) ? await returned : returned;
    if (typeof effect !== "function") refuse("the callback to return a function", effect, "AsyncResult.thenWith");
    // Any function can be called with no argument.
    await (effect as Callback)();
  };
  return capture(runEffect, () => result);
};

/** Is the step of `peek`. */
export const peek: Step = (result, f) =>
  result.ok ? after(checkFunction("AsyncResult.peek", f)(result.value), () => result) : result;

/** Is the step of `recover`, for an error that matches. */
export const recover: Step = (result, f) =>
  result.ok ? result : resultFrom(checkFunction("AsyncResult.recover", f)(result.error), "AsyncResult.recover");

/** Is the step of `onError`, for an error that matches. */
export const onError: Step = (result, f) =>
  result.ok ? result : after(checkFunction("AsyncResult.onError", f)(result.error), () => result);

/** Makes the step of `filter`, whose callback is the predicate. */
export function filter(makeError: Callback): Step {
  const operation = "AsyncResult.filter";
  return (result, predicate) => {
    if (!result.ok) return result;
    return after(checkFunction(operation, predicate)(result.value), (answer) =>
      passes(operation, answer) ? result : after(checkFunction(operation, makeError)(result.value), error),
    );
  };
}

/** Limits a step to the errors that a matcher picks. A predicate's answer is awaited. */
export function onMatch(operation: string, matcher: Matcher<unknown>, step: Step): Step {
  return (result, f) => {
    if (result.ok) return result;
    return after(matches(matcher, result.error, operation), (answer) => (passes(operation, answer) ? step(result, f) : result));
  };
}

/** Tells whether a value is a Try, an AsyncTry, a transaction or a Locker, of any copy of mon. */
export const isRecipe = (value: unknown): value is { execute?: () => unknown } => Symbol.for("mon.recipe") in Object(value);

/** Runs the callback of `finally`, and a recipe that it gives, whose error is thrown. */
export async function cleanUp(f: Callback): Promise<void> {
  const given = await checkFunction("AsyncResult.finally", f)();
  if (!isRecipe(given)) return;
  if (!given.execute) refuse("a recipe that can run (call withManager or withLock)", given, "AsyncResult.finally");
  const outcome = await given.execute();
  if (isResult(outcome) && !outcome.ok) throw outcome.error;
}
