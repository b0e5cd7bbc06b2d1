import { passes } from "./check.js";
import { refuse, show } from "./describe.js";
import { isPlain, kindOf } from "./kind.js";

/**
 * Tells whether two values are the same item: SameValueZero, or `a.equals(b)` where both have that method. An `equals` that throws
 * for an object of another class, as a Buffer's does, has said no.
 */
export function sameItem(a: unknown, b: unknown): boolean {
  if (a === b || Object.is(a, b)) return true;
  // Reading `equals` is safe on every value but an absent one.
  type Comparable = { equals?: (other: unknown) => unknown } | undefined;
  const left = a as Comparable;
  if (typeof left?.equals !== "function" || typeof (b as Comparable)?.equals !== "function") return false;
  let answer;
  try {
    answer = left.equals(b);
  } catch (thrown) {
    if (Object.getPrototypeOf(a) === Object.getPrototypeOf(b)) throw thrown;
  }
  return passes("equals", answer);
}

/** Returns an iterable, and else throws a `TypeError`. A Result is refused: it is iterable for `yield*`, and would pass for empty. */
export function requireIterable(value: unknown, operation: string, expected = "an iterable"): Iterable<unknown> {
  // The check is all that makes a value iterable.
  if (Symbol.iterator in Object(value) && kindOf(value) !== "Result") return value as Iterable<unknown>;
  return refuse(expected, value, operation);
}

/** A tuple, any other iterable, or a record of `Item`s. A Result is none, though it can be iterated. */
export type Collection<Item> =
  | readonly []
  // Arrays have no member of their own: with one, `all(await Promise.all([a, b]))` can infer an array and not a pair.
  | (Iterable<Item> & { readonly isOkay?: never })
  | Readonly<Record<string, Item>>;

/**
 * A record of `Item`s that is typed by an interface or a class, which `Collection` cannot take: write `C extends RecordOf<C, Item>`.
 * A function is none, and `Symbol.hasInstance` is what tells it. Nor is a class with a private member, which could be any field.
 */
export type RecordOf<C, Item> = object & { readonly [Key in keyof C]: Item } & { readonly [Symbol.hasInstance]?: never } & {
    ok: unknown;
  }[{ [Key in keyof C]: C[Key] } extends C ? "ok" : never];

type Key = string | symbol;

const ownKeys = (record: object): Key[] =>
  Reflect.ownKeys(record).filter((key) => Object.prototype.propertyIsEnumerable.call(record, key));

// The compiler cannot tell an instance from a record, nor a getter from a field, so both count here.
function keysOfInstance(instance: object): Key[] | undefined {
  if (Object.prototype.toString.call(instance) !== "[object Object]" || Symbol.asyncIterator in instance) return undefined;
  const keys = new Set(ownKeys(instance));
  let hasMethods = false;
  for (
    let level = Reflect.getPrototypeOf(instance);
    level && Reflect.getPrototypeOf(level);
    level = Reflect.getPrototypeOf(level)
  ) {
    for (const key of Reflect.ownKeys(level)) {
      if (typeof Object.getOwnPropertyDescriptor(level, key)?.value !== "function") keys.add(key);
      else if (key !== "constructor") hasMethods = true;
    }
  }
  // An object with methods and no field hides what it holds, and must not pass for an empty record.
  return hasMethods && keys.size === 0 ? undefined : [...keys];
}

/**
 * Opens a collection: its items, still unread if it is an iterable, and for a record its keys, symbols too. An instance of a class
 * is the record of its fields and getters. A Maybe is an iterable of one item or none. A Result, promise or recipe is refused, as is
 * all else.
 */
export function itemsOf(collection: unknown, operation?: string): [items: Iterable<unknown>, keys?: Key[]] {
  if (Array.isArray(collection)) return [collection];
  const kind = kindOf(collection);
  const standsForOutcome = kind === "Result" || kind === "promise" || kind === "recipe";
  if (typeof collection === "object" && collection && !standsForOutcome) {
    // The check is all that makes a value iterable.
    if (Symbol.iterator in collection) return [collection as Iterable<unknown>];
    const keys = isPlain(collection) ? ownKeys(collection) : keysOfInstance(collection);
    if (keys) return [keys.map((key): unknown => Reflect.get(collection, key)), keys];
  }
  return refuse("an iterable or a record", collection, operation);
}

/** Puts values back into the shape that `itemsOf` opened. `__proto__` stays an ordinary key. */
export const reshape = (values: unknown[], keys?: Key[]): unknown =>
  keys ? Object.fromEntries(keys.map((key, index) => [key, values[index]])) : values;

/**
 * Names an operation and one item of the collection that it opened, for the message that refuses the item.
 *
 * @example
 * atItem("Result.all", 1, ["name", "age"]); // 'Result.all at key "age"'
 */
export const atItem = (operation: string, index: number, keys?: Key[]): string =>
  `${operation} at ${keys ? `key ${show(keys[index])}` : `index ${index}`}`;
