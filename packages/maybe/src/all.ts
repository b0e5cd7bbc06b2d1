import {
  atItem,
  type Collection,
  isMaybe,
  itemsOf,
  type JustOf,
  maybe,
  type Maybe,
  type PlainMaybe,
  type RecordOf,
  requireMaybe,
  reshape,
} from "@mon/core";

/** The values of a collection of Maybes, in its shape. An iterable that is no array gives an array. */
export type Justs<C> = C extends readonly unknown[]
  ? { -readonly [Key in keyof C]: JustOf<C[Key]> }
  : C extends Iterable<infer M>
    ? JustOf<M>[]
    : { -readonly [Key in keyof C]: JustOf<C[Key]> };

/**
 * Gathers the values of a tuple, iterable or record of Maybes in the same shape, or gives Nothing at the first that has none.
 *
 * @example
 * all({ host: just("db"), port: just(5432) }); // just({ host: "db", port: 5432 })
 */
export function all<C extends Collection<PlainMaybe> | RecordOf<C, PlainMaybe>>(maybes: C): Maybe<Justs<C>>;
export function all(maybes: unknown): Maybe<unknown> {
  const [items, keys] = itemsOf(maybes, "Maybe.all");
  const values: unknown[] = [];
  for (const item of items) {
    const next = isMaybe(item) ? item : requireMaybe(item, atItem("Maybe.all", values.length, keys));
    if (!next.present) return next;
    values.push(next.value);
  }
  return maybe(reshape(values, keys));
}
