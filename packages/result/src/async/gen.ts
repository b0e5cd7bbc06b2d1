import { checkFunction, type Err, type ErrorOf, refuse } from "@mon/core";
import { adopt, type AdoptedError, type AdoptedValue, isFailure, requireGenerator } from "../gen.js";
import { pipeline } from "./pipeline.js";
import { isRecipe, type Outcome } from "./steps.js";
import type { AsyncResult } from "./types.js";

type Body = AsyncGenerator<unknown, unknown, unknown>;

async function run(operation: string, generator: Body): Promise<Outcome> {
  const first = await requireGenerator(operation, generator, "an async function*").next();
  if (first.done) return adopt(first.value);
  let yielded = first.value;
  // A `finally` that yields stops the generator again, with the outer ones still to run. The first error wins, but hides no misuse.
  for (let step = await generator.return(undefined); !step.done; step = await generator.return(undefined)) {
    if (isFailure(yielded) && !isFailure(step.value)) yielded = step.value;
  }
  if (isFailure(yielded)) return yielded;
  const advice = isRecipe(yielded) ? " (for a recipe, use AsyncTry.gen)" : "";
  return refuse(`yield* of a Result or an AsyncResult${advice}`, yielded, operation);
}

/**
 * Runs an async generator in which `yield*` of a Result or an AsyncResult gives the value or ends with the error. A returned Result
 * is adopted, and any other value becomes `ok`. A throw rejects. For recipes there is `AsyncTry.gen`.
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
  return pipeline.start(() => run("AsyncResult.gen", checkFunction("AsyncResult.gen", body)()));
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
  checkFunction("AsyncResult.fn", body);
  return function (this: unknown, ...args: unknown[]) {
    return pipeline.start(() => run("AsyncResult.fn", body.apply(this, args)));
  };
}
