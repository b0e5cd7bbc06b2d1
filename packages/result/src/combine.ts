import {
  asResult,
  type Collection,
  error,
  type ErrorOf,
  isResult,
  itemsOf,
  ok,
  type PlainResult,
  type RecordOf,
  refuse,
  reshape,
  type Result,
  type ValueOf,
} from "@mon/core";

/** The items of a tuple, iterable or record, as a union. */
export type ItemOf<C> = C extends Iterable<infer Item> ? Item : C[keyof C];

/** The values of a collection of Results, or of promises of them, in its shape. An iterable that is no array gives an array. */
export type Values<C> = C extends readonly unknown[]
  ? { -readonly [Key in keyof C]: ValueOf<Awaited<C[Key]>> }
  : C extends Iterable<infer Item>
    ? ValueOf<Awaited<Item>>[]
    : { -readonly [Key in keyof C]: ValueOf<Awaited<C[Key]>> };

/** Every error of a collection of Results, or of promises of them: an array, or for a record a record by key. */
export type Errors<C> =
  C extends Iterable<infer Item> ? ErrorOf<Awaited<Item>>[] : { -readonly [Key in keyof C]?: ErrorOf<Awaited<C[Key]>> };

/** Opens a collection of Results. A Result is itself iterable, for `yield*`, and would pass for an empty list. */
export function resultsOf(collection: unknown): ReturnType<typeof itemsOf> {
  return isResult(collection) ? refuse("a collection of Results", "one Result") : itemsOf(collection);
}

/**
 * Gathers the values of a tuple, iterable or record of Results in the same shape, or gives the first error and reads no further.
 *
 * @example
 * all([ok(1), ok("two")]); // ok([1, "two"])
 */
export function all<C extends Collection<PlainResult> | RecordOf<C, PlainResult>>(
  results: C,
): Result<Values<C>, ErrorOf<ItemOf<C>>>;
export function all(results: unknown): Result<unknown, unknown> {
  if (Array.isArray(results)) return allOfArray(results);
  const [items, keys] = resultsOf(results);
  const values: unknown[] = [];
  for (const item of items) {
    const result = asResult(item);
    if (!result.ok) return result;
    values.push(result.value);
  }
  return ok(reshape(values, keys));
}

// Filling an array of known length takes half the time of growing one.
function allOfArray(results: readonly unknown[]): Result<unknown[], unknown> {
  const values = new Array<unknown>(results.length);
  for (let index = 0; index < values.length; index++) {
    const result = asResult(results[index]);
    // V8 compares with `true` faster than it tests for truth.
    if (result.ok !== true) return result;
    values[index] = result.value;
  }
  return ok(values);
}

/**
 * Is `all` with every error instead of the first: an array of them, or for a record a record of the keys that failed.
 *
 * @example
 * validate({ name: ok("Ada"), age: error("negative") }); // error({ age: "negative" })
 */
export function validate<C extends Collection<PlainResult> | RecordOf<C, PlainResult>>(results: C): Result<Values<C>, Errors<C>>;
export function validate(results: unknown): Result<unknown, unknown> {
  return validateItems(...resultsOf(results));
}

/** Does the work of `validate` on a collection that is already open. */
export function validateItems(items: Iterable<unknown>, keys?: (string | symbol)[]): Result<unknown, unknown> {
  const results = Array.from(items, (item) => asResult(item));
  const [values, errors] = partition(results);
  if (errors.length === 0) return ok(reshape(values, keys));
  const failedKeys = keys?.filter((_key, index) => !results[index]?.ok);
  return error(reshape(errors, failedKeys));
}

/**
 * Splits results into their values and their errors, each in the order given.
 *
 * @example
 * partition([ok(1), error("late"), ok(2)]); // [[1, 2], ["late"]]
 */
export function partition<C extends readonly [] | Iterable<PlainResult>>(
  results: C,
): [values: ValueOf<ItemOf<C>>[], errors: ErrorOf<ItemOf<C>>[]];
export function partition(results: unknown): [unknown[], unknown[]] {
  const values: unknown[] = [];
  const errors: unknown[] = [];
  for (const item of resultsOf(results)[0]) {
    const result = asResult(item);
    if (result.ok) values.push(result.value);
    else errors.push(result.error);
  }
  return [values, errors];
}
