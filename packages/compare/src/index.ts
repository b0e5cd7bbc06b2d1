export { NoSuchElementError } from "@mon/core";
export type { ErrorClass, Just, JustOf, Maybe, MaybeMethods, Nothing, Tagged } from "@mon/core";
export { type Comparator, type ComparatorOptions, CompareResult } from "./compare-result.js";
export { FluentComparable } from "./fluent-comparable.js";
export type { Comparable, Orderable } from "./order.js";
