import { all, partition, validate } from "./combine.js";
import { error, from, fromPromise, of, ok, parse } from "./create.js";
import { fn, gen } from "./gen.js";
import type { AsyncResult as Interface } from "./types.js";

/** A Result that is on its way: await it to get the Result. The work has started, and runs once however often it is awaited. */
export type AsyncResult<T, E = Error> = Interface<T, E>;

/**
 * The ways to make and combine AsyncResults.
 *
 * @example
 * await AsyncResult.of(() => fetch(url)).map((response) => response.text()).orElse("");
 */
export const AsyncResult = { ok, error, of, from, fromPromise, all, validate, partition, parse, gen, fn } as const;
