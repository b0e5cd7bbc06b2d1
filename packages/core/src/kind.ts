/** A value that stands for an outcome or for work, and is easily given where plain data is wanted. */
export type Kind = "promise" | "Result" | "Maybe" | "recipe" | "generator";

/** Tells which of these a value is, whatever copy of mon or realm made it. An AsyncResult is a promise. */
export function kindOf(value: unknown): Kind | undefined {
  if (Object(value) !== value) return undefined;
  // Any object can be asked for any key.
  const object = value as Record<PropertyKey, unknown>;
  if (typeof object.then === "function") return "promise";
  if (object[Symbol.for("mon.result")]) return "Result";
  if (object[Symbol.for("mon.maybe")]) return "Maybe";
  if (object[Symbol.for("mon.recipe")]) return "recipe";
  const tag = object[Symbol.toStringTag];
  return tag === "Generator" || tag === "AsyncGenerator" ? "generator" : undefined;
}

/** Tells whether a value is an object of no class, from any realm: a literal, parsed JSON or a structured clone. */
export const isPlain = (value: unknown): value is Record<string, unknown> =>
  !!value && !Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value);
