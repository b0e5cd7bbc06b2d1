export { LinkedList } from "./linked-list.js";
export { MergedList } from "./merged-list.js";
export { NoSuchElementError } from "@mon/core";
export type { ErrorClass, Just, JustOf, Maybe, Nothing, Sync, Tagged } from "@mon/core";
