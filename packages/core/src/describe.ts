/**
 * Says what a value is, for an error message: a primitive as it prints, an object by its message, tag or kind.
 *
 * @example
 * describe(new Map()); // "[object Map]"
 */
export const describe = (value: unknown): string => {
  // Any object can be asked for these fields; one that lacks them falls through to its kind.
  type Named = { message?: string; _tag?: string };
  return String(Object(value) === value ? (value as Named).message || (value as Named)._tag || {}.toString.call(value) : value);
};

/**
 * Throws a `TypeError` that names what was expected and what came instead.
 *
 * @example
 * refuse("a Result", 7); // throws TypeError: Expected a Result, got 7
 */
export function refuse(expected: string, value: unknown): never {
  throw new TypeError(`Expected ${expected}, got ${describe(value)}`);
}
