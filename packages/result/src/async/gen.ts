import type { Err, ErrorOf } from "@mon/core";
import { adopt, type AdoptedError, type AdoptedValue, requireFailure } from "../gen.js";
import type { AsyncResult } from "./async-result.js";
import { pipeline } from "./pipeline.js";
import type { Outcome } from "./steps.js";

type Body = AsyncGenerator<unknown, unknown, unknown>;

async function run(generator: Body): Promise<Outcome> {
  const first = await generator.next();
  if (first.done) return adopt(first.value);
  // A `finally` that yields an error stops the generator again, with the outer ones still to run.
  while (!(await generator.return(undefined)).done);
  return requireFailure(first.value);
}

/**
 * Runs an async generator in which `yield*` of a Result or an AsyncResult gives the value or ends with the error. A returned Result
 * is adopted, and any other value becomes `ok`. A throw rejects.
 *
 * @example
 * await AsyncResult.gen(async function* () {
 *   const user = yield* findUser(id);
 *   return yield* findOrders(user);
 * });
 */
export function gen<Y extends Err<unknown>, R>(
  body: () => AsyncGenerator<Y, R, unknown>,
): AsyncResult<AdoptedValue<R>, ErrorOf<Y> | AdoptedError<R>>;
export function gen(body: () => Body): unknown {
  return pipeline.start(() => run(body()));
}

/**
 * Is `gen` as a reusable function, which passes its arguments and `this` on to the generator.
 *
 * @example
 * const ordersOf = AsyncResult.fn(async function* (id: string) {
 *   return yield* findOrders(yield* findUser(id));
 * });
 */
export function fn<Args extends unknown[], Y extends Err<unknown>, R>(
  body: (this: void, ...args: Args) => AsyncGenerator<Y, R, unknown>,
): (...args: Args) => AsyncResult<AdoptedValue<R>, ErrorOf<Y> | AdoptedError<R>>;
/** Is `gen` as a reusable method, whose `this` has the type that the generator declares. */
export function fn<This, Args extends unknown[], Y extends Err<unknown>, R>(
  body: (this: This, ...args: Args) => AsyncGenerator<Y, R, unknown>,
): (this: This, ...args: Args) => AsyncResult<AdoptedValue<R>, ErrorOf<Y> | AdoptedError<R>>;
export function fn(body: (...args: unknown[]) => Body) {
  return function (this: unknown, ...args: unknown[]) {
    return pipeline.start(() => run(body.apply(this, args)));
  };
}
