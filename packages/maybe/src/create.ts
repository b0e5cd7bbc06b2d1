import { type Maybe, maybe, refuse } from "@mon/core";

/**
 * Makes a Just of a value that is known to be there. It throws a `TypeError` for `null` and `undefined`, which `maybe` takes.
 *
 * @example
 * just(0).orElse(7); // 0
 */
export function just<T extends NonNullable<unknown>>(value: T): Maybe<T> {
  return maybe(value ?? refuse("a value (use maybe for one that may be absent)", value));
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
export function findFirst<T>(items: Iterable<T>, predicate?: (item: T) => unknown): Maybe<NonNullable<T>>;
export function findFirst<T>(items: Iterable<T>, predicate?: (item: T) => unknown): Maybe<NonNullable<T>> {
  for (const item of items) {
    if (!predicate || predicate(item)) return maybe(item);
  }
  return nothing();
}
