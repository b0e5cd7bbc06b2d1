import { type ErrorOf, NoSuchElementError, type PlainResult, requireResult, show } from "@mon/core";

/**
 * Gives the error of a Result, for a test. For a success it throws a `NoSuchElementError` that shows the value and has it as `cause`.
 *
 * @example
 * errorOrThrow(error("late")); // "late"
 */
export function errorOrThrow<R extends PlainResult>(result: R): ErrorOf<R>;
export function errorOrThrow(source: unknown): unknown {
  const result = requireResult(source, "Result.errorOrThrow");
  if (!result.ok) return result.error;
  throw new NoSuchElementError(`Result.errorOrThrow: expected an error, got ok(${show(result.value)})`, { cause: result.value });
}
