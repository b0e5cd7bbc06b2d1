import { sameItem } from "@mon/core";

/** What both lists can do. Everything goes through the elements in the order of iteration. */
export interface Sequence<out T> {
  /** Returns the number of elements. */
  size(): number;
  /** Tells whether there is no element. */
  isEmpty(): boolean;
  /** Tells whether an element is the same item: by SameValueZero, or by `equals` where both have that method. */
  contains(element: unknown): boolean;
  /** Returns an iterator of the elements. */
  stream(): IterableIterator<T>;
  /** Iterates over the elements. */
  [Symbol.iterator](): IterableIterator<T>;
  /** Copies the elements into a new array. */
  toArray(): T[];
  /** Another name for `toArray`, which `JSON.stringify` calls. */
  toJSON(): T[];
}

/** Gives the position of the first element that is the same item as `wanted`, or -1. */
export function positionOf(wanted: unknown, elements: Iterable<unknown>): number {
  let position = 0;
  for (const element of elements) {
    if (sameItem(element, wanted)) return position;
    position++;
  }
  return -1;
}

/** Makes the base class of a list that prints under `name`. */
export function defineSequence(name: string) {
  // Deep equality looks at own enumerable properties. A flat array there compares at any length, where links would overflow the stack.
  const elements = {
    enumerable: true,
    get(this: Sequence<unknown>) {
      return this.toArray();
    },
  };
  // A class takes its name from its key, also when minified.
  const View = { [name]: class extends Array {} }[name] ?? Array;

  abstract class Base<T> implements Sequence<T> {
    abstract size(): number;
    abstract stream(): IterableIterator<T>;

    /** Ends a constructor. Reactive stores put no proxy around a frozen object, and private fields would fail behind one. */
    static seal(list: Sequence<unknown>) {
      Object.freeze(Object.defineProperty(list, "elements", elements));
    }
    isEmpty() {
      return this.size() === 0;
    }
    contains(element: unknown) {
      return positionOf(element, this) >= 0;
    }
    [Symbol.iterator]() {
      return this.stream();
    }
    toArray(): T[] {
      return [...this];
    }
    toJSON() {
      return this.toArray();
    }
    [Symbol.for("nodejs.util.inspect.custom")]() {
      return View.from(this);
    }
  }
  return Base;
}
