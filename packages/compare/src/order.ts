import { refuse, show } from "@mon/core";

/** An object that knows its order among `T`s. */
export interface Comparable<in T> {
  /** Returns a negative number if this comes before `other`, a positive one if after, and zero if neither. */
  compareTo(other: T): number;
}

/** A value that has an order. An object with `compareTo` must accept a `T`. */
export type Orderable<T = never> = number | bigint | string | boolean | Date | Comparable<T>;

type Kind = "number" | "bigint" | "string" | "boolean" | "Date" | "object with compareTo";

const operation = "CompareResult";

/** Names the kind of a value that is not absent, or throws a `TypeError` if it has no order. */
export function kindOf(value: unknown): Kind {
  const type = typeof value;
  if (type === "number") return Number.isNaN(value) ? refuse("a number that has an order", value, operation) : type;
  if (type === "string" || type === "bigint" || type === "boolean") return type;
  // Reading a method is safe, as the value is not absent.
  if (typeof (value as Partial<Comparable<never>>).compareTo === "function") return "object with compareTo";
  // The tag also finds a Date of another realm.
  if ({}.toString.call(value) === "[object Date]") {
    if (Number.isNaN(Number(value))) throw new TypeError(`${operation}: expected a valid Date, got Invalid Date`);
    return "Date";
  }
  return refuse("a number, bigint, string, boolean, Date or object with compareTo", value, operation);
}

/** Returns the sign of `left.compareTo(right)`, or throws a `TypeError` if that is no number. */
export function orderByCompareTo<T>(left: Comparable<T>, right: T): number {
  const order: unknown = left.compareTo(right);
  if (typeof order !== "number" || Number.isNaN(order)) return refuse("a number", order, "compareTo");
  return orderByOperator(order, 0);
}

/** Returns -1, 0 or 1 for two values that are not absent, or throws a `TypeError` if they have no common order. */
export function orderOf(left: unknown, right: unknown): number {
  const leftKind = kindOf(left);
  const rightKind = kindOf(right);
  if (leftKind !== rightKind) {
    const got = `${show(left)} (${leftKind}) and ${show(right)} (${rightKind})`;
    throw new TypeError(`${operation}: expected two values of one kind, got ${got}`);
  }
  // The kind is what makes it a Comparable; `<` orders every other kind.
  return leftKind === "object with compareTo"
    ? orderByCompareTo(left as Comparable<unknown>, right)
    : orderByOperator(left, right);
}

// Subtraction would give NaN for two infinities, and fail on strings.
function orderByOperator<T>(left: T, right: T): number {
  return left < right ? -1 : left > right ? 1 : 0;
}
