import { show } from "../describe.js";

/** A timer keeps its delay in 32 bits, and fires at once if it is longer. */
const longestTime = 2 ** 31 - 1;

function refuseOption(name: string, value: unknown, expected: string): never {
  throw new RangeError(`${name} must be ${expected}, got ${show(value)}`);
}

/**
 * Throws, unless `valid`, a `RangeError` that names the option and its value.
 *
 * @example
 * checkOption("retry: jitter", "yes", false, "a boolean"); // throws RangeError: retry: jitter must be a boolean, got "yes"
 */
export function checkOption(name: string, value: unknown, valid: unknown, expected: string): void {
  if (!valid) refuseOption(name, value, expected);
}

/** Refuses a time that a timer cannot keep. */
export function checkTime(name: string, value: unknown): void {
  const isTime = typeof value === "number" && value >= 0 && Math.floor(value) <= longestTime;
  if (!isTime) refuseOption(name, value, `from 0 to ${longestTime} ms`);
}

/** Refuses a count that is neither a whole number from 1 nor `Infinity`. */
export function checkCount(name: string, value: unknown): void {
  const isCount = value === Infinity || (typeof value === "number" && Number.isInteger(value) && value >= 1);
  if (!isCount) refuseOption(name, value, "a whole number from 1");
}

/** Refuses a signal that is given in place of the options, as its abort would never arrive. */
export function refuseBareSignal(name: string, options: unknown): void {
  if (options && "throwIfAborted" in Object(options)) refuseOption(`${name}: options`, options, "an object such as { signal }");
}

/** Refuses options that are not an object, such as the 3 in `retry(3)`. */
export function checkOptions(name: string, value: unknown): void {
  if (Object(value) !== value) refuseOption(`${name}: options`, value, "an object");
  refuseBareSignal(name, value);
}
