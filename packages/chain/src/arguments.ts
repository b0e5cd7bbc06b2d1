import { refuse } from "@mon/core";

/** A callback whose types are erased. The public interfaces state them, and the type tests hold the two together. */
export type Callback = (...args: unknown[]) => unknown;

/** Tells whether a value is `null` or `undefined`. */
export const isAbsent = (value: unknown): value is null | undefined => value === undefined || value === null;

/** Reads a "value or supplier" argument: a function is always called, with `args`. */
export function supplied(value: unknown, ...args: unknown[]): unknown {
  // Any function can be called with any arguments at run time.
  return typeof value === "function" ? (value as Callback)(...args) : value;
}

/** Refuses a bad callback at the call that took it, for those that run later or whose throws are captured. */
export function requireFunction(operation: string, callback: unknown): void {
  if (typeof callback !== "function") refuse(`a function for ${operation}`, callback);
}
