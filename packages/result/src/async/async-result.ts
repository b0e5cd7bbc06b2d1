import type { Err, Result } from "@mon/core";
import { all, partition, validate } from "./combine.js";
import { error, from, of, ok, parse } from "./create.js";
import { fn, gen } from "./gen.js";
import type { AsyncResultMethods } from "./types.js";

/** A Result that is on its way: await it to get the Result. The work has started, and runs once however often it is awaited. */
export interface AsyncResult<out T, out E = Error> extends AsyncResultMethods {
  /** Waits for the Result, as a promise's `then` does. An error is a Result too: only a throw that no step captured rejects. */
  then<U = Result<T, E>, V = never>(
    onResult?: ((result: Result<T, E>) => U | PromiseLike<U>) | null,
    onRejected?: ((reason: unknown) => V | PromiseLike<V>) | null,
  ): Promise<U | V>;
  /** Lets `yield*` in `AsyncResult.gen` give the value or end with the error. */
  [Symbol.asyncIterator](): AsyncIterator<Err<E>, T, unknown>;
}

/**
 * The ways to make and combine AsyncResults.
 *
 * @example
 * await AsyncResult.of(() => fetch(url)).map((response) => response.text()).orElse("");
 */
export const AsyncResult = { ok, error, of, from, all, validate, partition, parse, gen, fn } as const;
