import { checkFunction, type Err, type ErrorOf, isResult, ok, refuse, requireSync, type Result, type ValueOf } from "@mon/core";

// Only a real Result is adopted, and its methods are what tells it from a payload with an `ok` field.
type Branded = { readonly ok: boolean; isOkay: unknown; orElseThrowUnchecked: unknown };

/** The value of a generator that returns `R`: that of a Result, else `R` itself. */
export type AdoptedValue<R> = R extends Branded ? ValueOf<R> : R;

/** The error that a generator adds by returning `R`: that of a Result, else none. */
export type AdoptedError<R> = 0 extends 1 & R ? never : R extends Branded ? ErrorOf<R> : never;

/** Gives the Result of a generator that ran to its end. */
export function adopt(returned: unknown): Result<unknown, unknown> {
  return isResult(returned) ? returned : ok(returned);
}

/** Tells whether what a generator yielded is an error Result. Only that stops a `yield*`, so anything else is a mistake. */
export function isFailure(yielded: unknown): yielded is Err<unknown> {
  return isResult(yielded) && !yielded.ok;
}

/** Returns what a body gave if that is a generator, and else throws a `TypeError` that asks for `wanted`. */
export function requireGenerator<G extends { next: unknown }>(operation: string, generator: G, wanted: string): G {
  return typeof generator?.next === "function" ? generator : refuse(`the generator of ${wanted}`, generator, operation);
}

function run(operation: string, generator: Generator<unknown, unknown, unknown>): Result<unknown, unknown> {
  const first = requireGenerator(operation, generator, "a function*").next();
  if (first.done) return adopt(first.value);
  requireSync(first, "AsyncResult.gen or AsyncResult.fn", operation);
  let yielded = first.value;
  // A `finally` that yields stops the generator again, with the outer ones still to run. The first error wins, but hides no misuse.
  for (let step = generator.return(undefined); !step.done; step = generator.return(undefined)) {
    if (isFailure(yielded) && !isFailure(step.value)) yielded = step.value;
  }
  return isFailure(yielded) ? yielded : refuse("yield* of a Result", yielded, operation);
}

/**
 * Runs a generator in which `yield* result` gives the value or ends with the error. A returned Result is adopted, and any other
 * value becomes `ok`. A throw reaches the caller. On a hot path use `fn`, as an inline generator is slow to make.
 *
 * @example
 * gen(function* () {
 *   return (yield* ok(1)) + (yield* ok(2));
 * }); // ok(3)
 */
export function gen<Y extends Err<unknown>, R>(
  body: () => Generator<Y, R, unknown>,
): Result<AdoptedValue<R>, ErrorOf<Y> | AdoptedError<R>>;
export function gen(body: () => Generator<unknown, unknown, unknown>): Result<unknown, unknown> {
  return run("Result.gen", checkFunction("Result.gen", body)());
}

/**
 * Is `gen` as a reusable function, which passes its arguments and `this` on to the generator.
 *
 * @example
 * const double = fn(function* (count: Result<number>) {
 *   return 2 * (yield* count);
 * });
 * double(ok(2)); // ok(4)
 */
export function fn<Args extends unknown[], Y extends Err<unknown>, R>(
  body: (this: void, ...args: Args) => Generator<Y, R, unknown>,
): (...args: Args) => Result<AdoptedValue<R>, ErrorOf<Y> | AdoptedError<R>>;
/** Is `gen` as a reusable method, whose `this` has the type that the generator declares. */
export function fn<This, Args extends unknown[], Y extends Err<unknown>, R>(
  body: (this: This, ...args: Args) => Generator<Y, R, unknown>,
): (this: This, ...args: Args) => Result<AdoptedValue<R>, ErrorOf<Y> | AdoptedError<R>>;
export function fn(body: (...args: unknown[]) => Generator<unknown, unknown, unknown>) {
  checkFunction("Result.fn", body);
  return function (this: unknown, ...args: unknown[]) {
    return run("Result.fn", body.apply(this, args));
  };
}
