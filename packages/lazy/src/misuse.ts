import { refuse } from "@mon/core";

/** Refuses a callback at the call that takes it, as the read that would trip over it can be far away. */
export function requireFunction<F>(f: F): F {
  return typeof f === "function" ? f : refuse("a function", f);
}

/** Makes the error for a value that depends on itself. */
export function readsItself(): Error {
  return new Error("A Lazy read itself while computing its value: the definition is circular");
}
