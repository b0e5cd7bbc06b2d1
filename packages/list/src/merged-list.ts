import { atItem, checkFunction, refuse, requireIterable, show } from "@mon/core";
import { defineSequence, positionOf, type Sequence } from "./sequence.js";

/** A read-only view of several arrays as one list. It copies no element, so it shows every change to them. */
export interface MergedList<out T> extends Sequence<T> {
  /** Returns the element at `index`, or throws a `RangeError` if there is no such position. */
  get(index: number): T;
  /** Returns the element at `index`, or `undefined`. As on arrays, a negative index counts from the end. */
  at(index: number): T | undefined;
  /** Copies the elements from `from` up to `to` into a new array. The bounds work as on arrays. */
  slice(from?: number, to?: number): T[];
  /** Returns the position of the first element that is the same item, or -1. */
  indexOf(element: unknown): number;
  /** Calls `f` with each element and its position. */
  forEach(f: (element: T, index: number) => unknown): void;
}

type Source = readonly unknown[];

// Reads an index as arrays do: a fraction is cut, `NaN` is 0, and a negative one counts from the end.
function resolve(index: number, size: number): number {
  const whole = Math.trunc(index) || 0;
  return whole < 0 ? whole + size : whole;
}

// A bundler keeps a class that extends a call unless it is made inside a pure call.
const View = /* @__PURE__ */ (() =>
  class View extends defineSequence("MergedList")<unknown> implements MergedList<unknown> {
    readonly #sources: Source[];

    constructor(operation: string, sources: unknown) {
      super();
      this.#sources = Array.from(requireIterable(sources, operation), (source, index): Source =>
        Array.isArray(source) ? source : refuse("an array", source, atItem(operation, index)),
      );
      View.seal(this);
    }
    size() {
      return this.#sources.reduce((size, source) => size + source.length, 0);
    }
    *stream() {
      for (const source of this.#sources) yield* source;
    }
    get(index: number) {
      if (Number.isInteger(index) && index >= 0) {
        let offset = index;
        for (const source of this.#sources) {
          if (offset < source.length) return source[offset];
          offset -= source.length;
        }
      }
      throw new RangeError(`get: index must be a whole number from 0 and below the size, ${this.size()}, got ${show(index)}`);
    }
    at(index: number) {
      const size = this.size();
      const position = resolve(index, size);
      return position >= 0 && position < size ? this.get(position) : undefined;
    }
    slice(from = 0, to = Infinity) {
      const size = this.size();
      let start = resolve(from, size);
      let end = resolve(to, size);
      const elements: unknown[] = [];
      for (const source of this.#sources) {
        for (let index = Math.max(start, 0); index < Math.min(end, source.length); index++) elements.push(source[index]);
        start -= source.length;
        end -= source.length;
      }
      return elements;
    }
    indexOf(element: unknown) {
      return positionOf(element, this);
    }
    forEach(f: (element: unknown, index: number) => unknown) {
      let index = 0;
      for (const element of this) checkFunction("MergedList.forEach", f)(element, index++);
    }
  })();

// The elements are those of the arrays, whose type the signatures below state.
const viewOf = <T>(operation: string, arrays: unknown) => new View(operation, arrays) as MergedList<T>;

/**
 * Makes live, read-only views of several arrays as one list.
 *
 * @example
 * const recent = [3];
 * const all = MergedList.of([1, 2], recent);
 * recent.push(4);
 * all.toArray(); // [1, 2, 3, 4]
 */
export const MergedList: {
  /** Views the arrays, in the order given. */
  of<T = never>(this: void, ...arrays: (readonly T[])[]): MergedList<T>;
  /** Views arrays of different types, in the order given. */
  of<Arrays extends (readonly unknown[])[]>(this: void, ...arrays: Arrays): MergedList<Arrays[number][number]>;
  /** Views any number of arrays. It reads `arrays` once, so an array that joins it later is not shown. */
  from<T = never>(this: void, arrays: Iterable<readonly T[]>): MergedList<T>;
  /** Views any number of arrays of different types. */
  from<A extends readonly unknown[]>(this: void, arrays: Iterable<A>): MergedList<A[number]>;
} = {
  of: <T>(...arrays: Source[]) => viewOf<T>("MergedList.of", arrays),
  from: <T>(arrays: Iterable<Source>) => viewOf<T>("MergedList.from", arrays),
};
