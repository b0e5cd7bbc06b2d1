import { describe } from "../describe.js";

/**
 * Throws, unless `valid`, a `RangeError` that names the option and its value.
 *
 * @example
 * checkOption("retry: jitter", "yes", false, "a boolean"); // throws RangeError: retry: jitter must be a boolean, got "yes"
 */
export const checkOption = (name: string, value: unknown, valid: unknown, expected: string): void => {
  if (!valid)
    throw new RangeError(`${name} must be ${expected}, got ${typeof value === "string" ? `"${value}"` : describe(value)}`);
};

/** Refuses a time that a timer cannot keep. */
export const checkTime = (name: string, value: number): void => {
  checkOption(name, value, typeof value === "number" && value >= 0 && value < 2 ** 31, `from 0 to ${2 ** 31 - 1} ms`);
};

/** Refuses a count that is neither a whole number from 1 nor `Infinity`. */
export const checkCount = (name: string, value: number): void => {
  checkOption(name, value, typeof value === "number" && value >= 1 && !(value % 1), "a whole number from 1");
};

/** Refuses options that are not an object, such as the 3 in `retry(3)`. */
export const checkOptions = (name: string, value: unknown): void => {
  checkOption(`${name}: options`, value, Object(value) === value, "an object");
};
