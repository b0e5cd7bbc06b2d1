import {
  atItem,
  type Collection,
  error,
  type ErrorOf,
  isPlain,
  isResult,
  itemsOf,
  ok,
  type PlainResult,
  type RecordOf,
  requireResult,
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

/** The keys of a record that `itemsOf` has opened. */
export type Keys = (string | symbol)[];

/** Gives one item of a collection as a Result, or throws a `TypeError` that says which item is none. */
export function resultAt(item: unknown, operation: string, index: number, keys?: Keys): Result<unknown, unknown> {
  if (isResult(item)) return item;
  // Plain shapes are common, and should not pay for the words of a message.
  const isShape = isPlain(item) && typeof item.ok === "boolean";
  return requireResult(item, isShape ? operation : atItem(operation, index, keys));
}

function resultsOf(operation: string, collection: unknown): [results: Result<unknown, unknown>[], keys: Keys | undefined] {
  const [items, keys] = itemsOf(collection, operation);
  return [Array.from(items, (item, index) => resultAt(item, operation, index, keys)), keys];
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
  const [items, keys] = itemsOf(results, "Result.all");
  const values: unknown[] = [];
  for (const item of items) {
    const result = resultAt(item, "Result.all", values.length, keys);
    if (!result.ok) return result;
    values.push(result.value);
  }
  return ok(reshape(values, keys));
}

// Filling an array of known length takes half the time of growing one.
function allOfArray(results: readonly unknown[]): Result<unknown[], unknown> {
  const values = new Array<unknown>(results.length);
  for (let index = 0; index < values.length; index++) {
    const result = resultAt(results[index], "Result.all", index);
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
  return validateItems(...resultsOf("Result.validate", results));
}

/** Does the work of `validate` on a collection that is already open. */
export function validateItems(results: Result<unknown, unknown>[], keys?: Keys): Result<unknown, unknown> {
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
  const [items, keys] = itemsOf(results, "Result.partition");
  for (const item of items) {
    const result = resultAt(item, "Result.partition", values.length + errors.length, keys);
    if (result.ok) values.push(result.value);
    else errors.push(result.error);
  }
  return [values, errors];
}
