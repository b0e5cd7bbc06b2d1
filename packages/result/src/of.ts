import { checkFunction, error, ok, requireSync, type Result, type Sync, toError } from "@mon/core";

/**
 * Runs `f` now, and gives what it returns or what it throws. For a function that returns a promise, use `AsyncResult.of`.
 *
 * @example
 * of(() => new URL("no scheme")).isError(); // true
 */
export function of<T>(f: (() => T) & Sync<T>): Result<T, Error> {
  try {
    return ok(requireSync(checkFunction("Result.of", f)(), "AsyncResult", "Result.of"));
  } catch (thrown) {
    return error(toError(thrown));
  }
}
