import { type Comparable, orderByCompareTo } from "./order.js";

/**
 * The base of a class that has an order: write `compareTo`, and get the five comparisons in words.
 *
 * @example
 * class Price extends FluentComparable<Price> {
 *   constructor(readonly cents: number) { super(); }
 *   compareTo(other: Price) { return this.cents - other.cents; }
 * }
 * new Price(5).isLowerThan(new Price(7)); // true
 */
export abstract class FluentComparable<in T> implements Comparable<T> {
  /** Returns a negative number if this comes before `other`, a positive one if after, and zero if neither. */
  abstract compareTo(other: T): number;

  /** Tells whether this comes after `other`. */
  isGreaterThan(other: T): boolean {
    return orderByCompareTo(this, other) > 0;
  }

  /** Tells whether this does not come before `other`. */
  isGreaterOrEqualTo(other: T): boolean {
    return orderByCompareTo(this, other) >= 0;
  }

  /** Tells whether this comes neither before nor after `other`. */
  isEqualTo(other: T): boolean {
    return orderByCompareTo(this, other) === 0;
  }

  /** Tells whether this does not come after `other`. */
  isLowerOrEqualTo(other: T): boolean {
    return orderByCompareTo(this, other) <= 0;
  }

  /** Tells whether this comes before `other`. */
  isLowerThan(other: T): boolean {
    return orderByCompareTo(this, other) < 0;
  }
}
