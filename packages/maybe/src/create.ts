import {
  type Callback,
  checkFunction,
  type JustOf,
  maybe,
  type Maybe,
  passes,
  type PlainMaybe,
  refuse,
  requireIterable,
  requireMaybe,
  type Sync,
} from "@mon/core";

/**
 * Makes a Just of a value that is known to be there. It throws a `TypeError` for `null` and `undefined`, which `maybe` takes.
 *
 * @example
 * just(0).orElse(7); // 0
 */
export function just<T extends NonNullable<unknown>>(value: T): Maybe<T> {
  return maybe(value ?? refuse("a value (use maybe for one that may be absent)", value, "Maybe.just"));
}

/**
 * Gives the Maybe that holds no value, which is one shared instance.
 *
 * @example
 * nothing().orElse(7); // 7
 */
export function nothing<T = never>(): Maybe<T> {
  return maybe(undefined);
}

/**
 * Finds the first element that passes the type guard, and reads no further. If that element is absent, it gives Nothing.
 *
 * @example
 * findFirst([1, "two"], (item) => typeof item === "string"); // just("two")
 */
export function findFirst<T, U extends T>(items: Iterable<T>, predicate: (item: T) => item is U): Maybe<NonNullable<U>>;
/**
 * Finds the first element, or the first for which `predicate` holds, and reads no further. If that element is absent, it gives Nothing.
 *
 * @example
 * findFirst([1, 2, 3], (n) => n > 1); // just(2)
 */
export function findFirst<T, Answer = unknown>(
  items: Iterable<T>,
  predicate?: ((item: T) => Answer) & Sync<Answer, "await it first">,
): Maybe<NonNullable<T>>;
export function findFirst(items: unknown, predicate?: Callback): Maybe<unknown> {
  const operation = "Maybe.findFirst";
  for (const item of requireIterable(items, operation)) {
    if (!predicate || passes(operation, checkFunction(operation, predicate)(item))) return maybe(item);
  }
  return nothing();
}

/** Revives a plain shape, such as parsed JSON, and throws a `TypeError` if it is none. */
export function from<M extends PlainMaybe>(plain: M): Maybe<JustOf<M>>;
export function from<T>(plain: PlainMaybe<T>): Maybe<T>;
export function from(value: unknown): Maybe<unknown>;
export function from(value: unknown): unknown {
  return requireMaybe(value, "Maybe.from");
}
