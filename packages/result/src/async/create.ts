import {
  type Callback,
  checkFunction,
  error as errorResult,
  type ErrorOf,
  isThenable,
  type Literal,
  ok as okResult,
  refuse,
  type ValueOf,
} from "@mon/core";
import { check, fromVerdict, type SchemaError, type SchemaOutput, type StandardSchema } from "../parse.js";
import { pipeline } from "./pipeline.js";
import { after, captured, resultFrom } from "./steps.js";
import type { AsyncResult, Eventual } from "./types.js";

/** Makes an AsyncResult that has succeeded with no value. */
export function ok(): AsyncResult<void, never>;
/** Makes an AsyncResult that holds a value. A promise is held as it is: to wait for one, use `of`. */
export function ok<T>(value: T): AsyncResult<T, never>;
export function ok(value?: unknown): unknown {
  return from(okResult(value));
}

/** Makes an AsyncResult that holds an error, which can be of any type. */
export function error<const E extends Literal>(error: E): AsyncResult<never, E>;
export function error(error: unknown): unknown {
  return from(errorResult(error));
}

/**
 * Runs `f` now, and gives what it resolves to. A throw or rejection becomes the error.
 *
 * @example
 * await AsyncResult.of(() => fetch(url)); // Result<Response, Error>
 */
export function of<T>(f: () => T): AsyncResult<Awaited<T>, Error>;
export function of(f: () => unknown): unknown {
  try {
    return pipeline.await(checkFunction("AsyncResult.of", f)(), okResult, captured);
  } catch (thrown) {
    return from(captured(thrown));
  }
}

/**
 * Makes an AsyncResult of a Result or of a promise of one. If the promise rejects, so does the AsyncResult.
 *
 * @example
 * await AsyncResult.from(Result.ok(2)).mapValue(async (n) => n * 2); // Result.ok(4)
 */
export function from<R extends Eventual>(source: R): AsyncResult<ValueOf<Awaited<R>>, ErrorOf<Awaited<R>>>;
export function from(source: unknown): unknown {
  return pipeline.start(() => resultFrom(source, "AsyncResult.from"));
}

/**
 * Makes an AsyncResult of a promise that has started. `toError` gets a rejection as it is, and what it returns is the error.
 *
 * @example
 * await AsyncResult.fromPromise(fetch(url), (cause) => new Offline({ cause })); // Result<Response, Offline>
 */
export function fromPromise<T, E>(promise: PromiseLike<T>, toError: (reason: unknown) => E | PromiseLike<E>): AsyncResult<T, E>;
export function fromPromise(promise: unknown, toError: Callback): unknown {
  if (!isThenable(promise)) refuse("a promise (for a function, use AsyncResult.of)", promise, "AsyncResult.fromPromise");
  if (typeof toError !== "function") refuse("toError to be a function", toError, "AsyncResult.fromPromise");
  return pipeline.await(promise, okResult, (reason) => after(toError(reason), errorResult));
}

/**
 * Checks an input with any Standard Schema validator, async ones too, and gives its output or a `SchemaError`.
 *
 * @example
 * await AsyncResult.parse(z.string().refine(isFree), "ada");
 */
export function parse<S extends StandardSchema>(schema: S, input: unknown): AsyncResult<SchemaOutput<S>, SchemaError>;
export function parse(schema: StandardSchema, input: unknown): unknown {
  return pipeline.start(() => after(check("AsyncResult.parse", schema, input), fromVerdict));
}
