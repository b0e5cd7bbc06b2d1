import { describe } from "../describe.js";

/**
 * Throws, unless `valid`, an error that names the option and its value: a `RangeError` if the value is of the right `type`.
 *
 * @example
 * checkOption("retry: jitter", "yes", "boolean"); // throws TypeError: retry: jitter must be a boolean, got "yes"
 */
export function checkOption(name: string, value: unknown, type: string, valid = true, expected = `a ${type}`): void {
  if (typeof value === type && valid) return;
  const given = typeof value === "string" ? `"${value}"` : describe(value);
  throw new (typeof value === type ? RangeError : TypeError)(`${name} must be ${expected}, got ${given}`);
}

/** Refuses a time that a timer cannot keep. */
export function checkTime(name: string, milliseconds: number): void {
  checkOption(name, milliseconds, "number", milliseconds >= 0 && milliseconds < 2 ** 31, "from 0 to 2147483647 ms");
}

/** Refuses a count that is neither a whole number from 1 nor `Infinity`. */
export function checkCount(name: string, count: number): void {
  checkOption(name, count, "number", count >= 1 && Math.floor(count) === count, "a whole number from 1");
}

/** Refuses options that are not an object, such as the 3 in `retry(3)`. */
export function checkOptions(name: string, options: unknown): void {
  checkOption(`${name}: options`, options, "object", !!options, "an object");
}
