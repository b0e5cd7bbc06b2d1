import { checkFunction, maybe, type Maybe, refuse, show } from "@mon/core";
import { kindOf, type Orderable, orderOf } from "./order.js";

type Absent = null | undefined;
type Key<T> = (value: T) => Orderable | Absent;

/** The order of two values, or which of them was missing. Exactly one of its four tests holds. */
export interface CompareResult {
  /** Tells whether both sides had a value. */
  isValid(): boolean;
  /** Tells whether only the left side was empty. */
  isLeftEmpty(): boolean;
  /** Tells whether only the right side was empty. */
  isRightEmpty(): boolean;
  /** Tells whether both sides were empty. */
  isBothEmpty(): boolean;
  /** Gives -1 if the left side comes first, 1 if the right one does, 0 for a tie, and Nothing if a side was empty. */
  get(): Maybe<number>;
  /** Returns what `onValid` makes of the order, or what `onInvalid` returns if a side was empty. */
  fold<A, B>(onInvalid: () => A, onValid: (order: number) => B): A | B;
  /** Returns what the handler for this case returns. */
  fold<A, B, C, D>(
    onLeftEmpty: () => A,
    onRightEmpty: () => B,
    onBothEmpty: () => C,
    onValid: (order: number) => D,
  ): A | B | C | D;
}

/** A callback for `Array.prototype.sort` that also takes absent elements. */
export type Comparator<T> = (left: T | null | undefined, right: T | null | undefined) => number;

/** The options of `CompareResult.comparator`. */
export interface ComparatorOptions {
  /** Where elements go that are absent or have an absent key. By default `"last"`. */
  readonly empty?: "first" | "last" | undefined;
}

/** The order, or the name of the case in which there is none. */
type Outcome = number | "leftEmpty" | "rightEmpty" | "bothEmpty";

class Comparison implements CompareResult {
  constructor(readonly outcome: Outcome) {}

  isValid() {
    return typeof this.outcome === "number";
  }
  isLeftEmpty() {
    return this.outcome === "leftEmpty";
  }
  isRightEmpty() {
    return this.outcome === "rightEmpty";
  }
  isBothEmpty() {
    return this.outcome === "bothEmpty";
  }
  get() {
    return maybe(typeof this.outcome === "number" ? this.outcome : undefined);
  }
  fold(...handlers: ((...order: number[]) => unknown)[]) {
    if (handlers.length !== 2 && handlers.length !== 4) refuse("2 or 4 handlers", handlers.length, "CompareResult.fold");
    const { outcome } = this;
    const valid = typeof outcome === "number";
    const index = valid ? -1 : handlers.length === 2 ? 0 : ["leftEmpty", "rightEmpty", "bothEmpty"].indexOf(outcome);
    const handler = handlers.at(index);
    if (typeof handler !== "function") return refuse("each handler to be a function", handler, "CompareResult.fold");
    return valid ? handler(outcome) : handler();
  }
}

const isAbsent = (value: unknown): value is Absent => value === undefined || value === null;

function outcomeOf<T>(left: T | Absent, right: T | Absent, key?: Key<T>): Outcome {
  const leftKey = key && !isAbsent(left) ? key(left) : left;
  const rightKey = key && !isAbsent(right) ? key(right) : right;
  if (!isAbsent(leftKey) && !isAbsent(rightKey)) return orderOf(leftKey, rightKey);
  const remaining = leftKey ?? rightKey;
  if (isAbsent(remaining)) return "bothEmpty";
  // A value with no order is refused whatever stands beside it, or a sort would notice it only by chance.
  kindOf(remaining);
  return isAbsent(leftKey) ? "leftEmpty" : "rightEmpty";
}

/** Compares two values, either of which may be absent. `NaN`, an invalid Date or two different kinds throw a `TypeError`. */
function compare<T extends Orderable<T>>(left: T | Absent, right: T | Absent, key?: undefined): CompareResult;
/** Compares two values by their keys. A side is empty if it or its key is absent; `key` is not called on an absent side. */
function compare<T>(left: T | Absent, right: T | Absent, key: Key<T>): CompareResult;
function compare<T>(left: T | Absent, right: T | Absent, key?: Key<T>): CompareResult {
  if (key !== undefined) checkFunction("CompareResult.compare (key)", key);
  return new Comparison(outcomeOf(left, right, key));
}

/** Makes an ascending comparator of values. `sort` itself puts `undefined` elements last, whatever `empty` says. */
function comparator(key?: undefined, options?: ComparatorOptions): Comparator<Orderable>;
/** Makes a comparator that ascends by key. `sort` itself puts `undefined` elements last, whatever `empty` says. */
function comparator<T>(key: Key<T>, options?: ComparatorOptions): Comparator<T>;
function comparator<T>(key?: Key<T>, options: ComparatorOptions = {}): Comparator<T> {
  if (key !== undefined) checkFunction("CompareResult.comparator (key)", key);
  if (Object(options) !== options) refuse("the options to be an object", options, "CompareResult.comparator");
  const { empty = "last" } = options;
  if (empty !== "first" && empty !== "last") {
    throw new RangeError(`comparator: empty must be "first" or "last", got ${show(empty)}`);
  }
  const leftEmpty = empty === "first" ? -1 : 1;
  const orders = { leftEmpty, rightEmpty: -leftEmpty, bothEmpty: 0 };
  return (left, right) => {
    const outcome = outcomeOf(left, right, key);
    return typeof outcome === "number" ? outcome : orders[outcome];
  };
}

/**
 * Compares numbers, bigints, strings (by code unit), booleans, Dates and objects with `compareTo`, any of which may be missing.
 *
 * @example
 * CompareResult.compare(1, null).isRightEmpty(); // true
 * [2, null, 1].sort(CompareResult.comparator()); // [1, 2, null]
 */
export const CompareResult = { compare, comparator };
