import { error, isResult, ok, type Result as CoreResult } from "@mon/core";
import { all, partition, validate } from "./combine.js";
import { errorOrThrow } from "./error-or-throw.js";
import { fn, gen } from "./gen.js";
import { flatMapMaybe, fromMaybe, invert, toMaybe } from "./maybe.js";
import { of } from "./of.js";
import { parse } from "./parse.js";
import { from, toPlain } from "./to-plain.js";

/** A value, or the error that came instead. Testing `ok`, `isOkay()` or `isError()` narrows it. */
export type Result<T, E = Error> = CoreResult<T, E>;

/**
 * The ways to make, combine and serialise Results. Each is also a named export, which lets a bundler drop the others.
 *
 * @example
 * Result.of(() => BigInt("twelve")).orElse(0n); // 0n
 */
export const Result = {
  /** Makes a Result that holds a value. */
  ok,
  /** Makes a Result that holds an error, which can be of any type. */
  error,
  of,
  fromMaybe,
  toMaybe,
  invert,
  flatMapMaybe,
  all,
  validate,
  partition,
  gen,
  fn,
  parse,
  errorOrThrow,
  toPlain,
  from,
  /** Tells whether a value is a Result made by any copy of mon. A plain shape is not. */
  is: isResult,
} as const;
