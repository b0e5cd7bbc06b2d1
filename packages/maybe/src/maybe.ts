import { isMaybe, maybe, type Maybe as CoreMaybe } from "@mon/core";
import { all } from "./all.js";
import { findFirst, from, just, nothing } from "./create.js";

/** A value that may be missing. Testing `present`, `isJust()` or `isNothing()` narrows it. */
export type Maybe<T> = CoreMaybe<T>;

/**
 * The ways to make and combine Maybes. Each is also a named export, which lets a bundler drop the others.
 *
 * @example
 * Maybe.maybe(new Map([["port", "80"]]).get("port")).map(Number).orElse(8080); // 80
 */
export const Maybe = {
  just,
  nothing,
  /** Makes a Just of a value, or Nothing if it is `null` or `undefined`. */
  maybe,
  findFirst,
  all,
  from,
  /** Tells whether a value is a Maybe made by any copy of mon. A plain shape is not. */
  is: isMaybe,
} as const;
