export { Tree, type TreeBuilder, type TreeJson } from "./tree.js";
export { NoSuchElementError } from "@mon/core";
export type { ErrorClass, Just, JustOf, Maybe, Nothing, Sync, Tagged } from "@mon/core";
