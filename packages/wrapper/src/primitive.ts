const isPrimitive = (value: unknown) => Object(value) !== value;

/** Gives the primitive by which `<` orders a value, or `undefined` if it has none but its text. */
export function orderingOf(value: unknown): unknown {
  if (isPrimitive(value)) return value;
  // Any object can be asked for these methods.
  const object = value as { [Symbol.toPrimitive]?(hint: string): unknown; valueOf?(): unknown };
  const primitive = object[Symbol.toPrimitive]?.("number") ?? object.valueOf?.();
  return isPrimitive(primitive) ? primitive : undefined;
}
