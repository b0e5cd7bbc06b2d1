import { checkFunction, sameItem } from "@mon/core";
import { orderingOf } from "./primitive.js";

/** What stands for a `T` in JSON: what its `toJSON` returns, or else itself. */
export type JsonOf<T> = T extends { toJSON(...args: never): infer Json } ? Json : T;

/**
 * The base of a class that stands for one value. `Tag` keeps two such classes apart for the compiler, so give each its own.
 *
 * @example
 * class StudentId extends TypeAlias<number, "StudentId"> {}
 * new StudentId(7).getValue(); // 7
 */
export abstract class TypeAlias<T, Tag extends string> {
  /** Exists for the compiler only. */
  declare readonly "~alias": Tag;
  /** The value that this stands for. */
  readonly value: T;

  /** Makes an alias of `value`. */
  constructor(value: T) {
    this.value = value;
  }

  /** Returns the value. */
  getValue(): T {
    return this.value;
  }

  /** Returns what `f` makes of the value, not wrapped again. */
  map<Self extends Holder, U>(this: Self, f: (value: Self["value"]) => U): U {
    return checkFunction("TypeAlias.map", f)(this.value);
  }

  /** Returns the alias that `f` makes of the value. */
  flatMap<Self extends Holder, Alias extends TypeAlias<unknown, string>>(this: Self, f: (value: Self["value"]) => Alias): Alias {
    return checkFunction("TypeAlias.flatMap", f)(this.value);
  }

  /** Tells whether `other` is of the very same class, not a subclass, and holds the same item. */
  equals(other: unknown): boolean {
    // An object with this prototype is an alias.
    return (
      !!other && Object.getPrototypeOf(other) === Object.getPrototypeOf(this) && sameItem(this.value, (other as Holder).value)
    );
  }

  /** Returns the value as a string. */
  toString(): string {
    return String(this.value);
  }

  /** Makes `<` and `>` order aliases as they order the values. Joined to a string, an alias is what `toString` gives. */
  [Symbol.toPrimitive](hint: string): unknown {
    if (hint === "string") return this.toString();
    // A subclass that has a `valueOf` of its own has the last word, as it would without this method.
    const own: unknown = this.valueOf();
    if (own !== this) return orderingOf(own) ?? this.toString();
    // `+` gives no hint. Only a number can be added, and only one that `toString` does not format or hide.
    const adds = ["number", "bigint"].includes(typeof this.value) && this.toString === TypeAlias.prototype.toString;
    return (hint === "number" || adds ? orderingOf(this.value) : undefined) ?? this.toString();
  }

  /** Makes `JSON.stringify` write the alias as it would write the value. */
  toJSON(key?: string): JsonOf<T> {
    // `JSON.stringify` calls one `toJSON` per value, so that of a Date or of a nested alias is called here.
    const value = this.value as { toJSON?: (key?: string) => unknown } | undefined;
    // The two branches are those of `JsonOf`.
    return (typeof value?.toJSON === "function" ? value.toJSON(key) : value) as JsonOf<T>;
  }
}

// Reading the value's type from `this` keeps a generic method callable on a union of aliases.
interface Holder {
  readonly value: unknown;
}
