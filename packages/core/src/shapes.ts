import { refuse } from "./describe.js";

/** Tells whether a value is an object of no class, from any realm: a literal, parsed JSON or a structured clone. */
export const isPlain = (value: unknown): value is Record<string, unknown> =>
  !!value && !Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value);

/** Tells whether two values are the same item: SameValueZero, or `a.equals(b)` where both have that method. */
export const sameItem = (a: unknown, b: unknown): boolean => {
  // Reading `equals` is safe on every value but an absent one.
  type Comparable = { equals?: (other: unknown) => unknown } | undefined;
  const left = a as Comparable;
  return (
    [a].includes(b) || (typeof left?.equals === "function" && typeof (b as Comparable)?.equals === "function" && !!left.equals(b))
  );
};

/** A tuple, any other iterable, or a record of `Item`s. */
export type Collection<Item> = readonly [] | readonly Item[] | Iterable<Item> | Readonly<Record<string, Item>>;

/** A record of `Item`s that is typed by an interface, which `Collection` cannot take: write `C extends RecordOf<C, Item>`. */
export type RecordOf<C, Item> = object & { readonly [Key in keyof C]: Item };

/** Opens a collection: its items, still unread if it is an iterable, and for a record its keys. */
export const itemsOf = (collection: unknown): [items: Iterable<unknown>, keys?: string[]] => {
  // The check is all that makes a value iterable.
  if (Symbol.iterator in Object(collection)) return [collection as Iterable<unknown>];
  if (isPlain(collection)) return [Object.values(collection), Object.keys(collection)];
  return refuse("an iterable or a record", collection);
};

/** Puts values back into the shape that `itemsOf` opened. `__proto__` stays an ordinary key. */
export const reshape = (values: unknown[], keys?: string[]): unknown =>
  keys ? Object.fromEntries(keys.map((key, index) => [key, values[index]])) : values;
