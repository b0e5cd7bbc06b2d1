import type { Callback } from "@mon/core";

/** Tells whether a value is `null` or `undefined`. */
export const isAbsent = (value: unknown): value is null | undefined => value === undefined || value === null;

/** Reads a "value or supplier" argument: a function is always called, with `args`. */
export function supplied(value: unknown, ...args: [] | [unknown]): unknown {
  // Any function can be called with any arguments at run time.
  return typeof value === "function" ? (value as Callback)(...args) : value;
}
