import {
  checkFunction,
  error,
  type ErrorOf,
  type JustOf,
  maybe,
  type Maybe,
  ok,
  type PlainMaybe,
  type PlainResult,
  requireMaybe,
  requireResult,
  type Result,
  type ValueOf,
} from "@mon/core";

/**
 * Gives the value of a Maybe, or for Nothing the error that `makeError` returns.
 *
 * @example
 * fromMaybe(nothing(), () => new RangeError("no port")).isError(); // true
 */
export function fromMaybe<M extends PlainMaybe, E>(source: M, makeError: () => E): Result<JustOf<M>, E>;
export function fromMaybe(source: unknown, makeError: () => unknown): Result<unknown, unknown> {
  return requireMaybe(source, "Result.fromMaybe").match(ok, () => error(checkFunction("Result.fromMaybe", makeError)()));
}

/**
 * Gives the value of a Result as a Maybe. An error is dropped: it gives Nothing, as does an absent value.
 *
 * @example
 * toMaybe(ok(1)); // just(1)
 */
export function toMaybe<R extends PlainResult>(result: R): Maybe<NonNullable<ValueOf<R>>>;
export function toMaybe(result: unknown): Maybe<unknown> {
  return maybe(requireResult(result, "Result.toMaybe").orElse(undefined));
}

/**
 * Turns a Maybe of a Result into a Result of a Maybe. Nothing gives `ok(nothing())`, as does an absent value.
 *
 * @example
 * invert(just(ok(1))); // ok(just(1))
 */
export function invert<M extends PlainMaybe<PlainResult>>(
  source: M,
): Result<Maybe<NonNullable<ValueOf<JustOf<M>>>>, ErrorOf<JustOf<M>>>;
export function invert(source: unknown): Result<unknown, unknown> {
  return requireResult(requireMaybe(source, "Result.invert").orElseGet(ok), "Result.invert").mapValue(maybe);
}

/**
 * Continues a Result of a Maybe with the Result that `f` returns. `f` gets the whole Maybe, Nothing too.
 *
 * @example
 * flatMapMaybe(ok(nothing()), (port) => ok(port.orElse(80))); // ok(80)
 */
export function flatMapMaybe<R extends PlainResult<PlainMaybe>, N extends PlainResult>(
  result: R,
  f: (value: Maybe<JustOf<ValueOf<R>>>) => N,
): Result<ValueOf<N>, ErrorOf<R> | ErrorOf<N>>;
export function flatMapMaybe(result: unknown, f: (value: never) => PlainResult): Result<unknown, unknown> {
  const operation = "Result.flatMapMaybe";
  const source = requireResult(result, operation);
  if (!source.ok) return source;
  // The signature above gives the Maybe its type.
  return requireResult(checkFunction(operation, f)(requireMaybe(source.value, operation) as never), operation);
}
