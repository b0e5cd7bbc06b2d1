import { just, nothing } from "true-myth/maybe";
import { all as allOf, err, ok } from "true-myth/result";
import { fromPromise } from "true-myth/task";
import { listsOf, load, pick } from "../speed/fixtures.js";

/** @import { Maybe, Result } from "true-myth" */

/** @param {number} n */
const check = (n) => (n % 13 === 0 ? err("unlucky") : ok(n));
/** @type {(n: number) => Maybe<number>} */
const find = (n) => (n % 13 === 0 ? nothing() : just(n));
// No step throws, so the only error is that of `check`.
/** @param {Result<number, unknown>} result */
const settle = (result) => (result.isOk ? result.value : -(/** @type {string} */ (result.error).length));

/** @param {number} input */
export const result = (input) =>
  settle(
    ok(input)
      .map((n) => n + 1)
      .andThen(check)
      .map((n) => n * 2 + 1)
      .andThen(check)
      .map((n) => n - 3),
  );

/** @param {number} input */
export const maybe = (input) =>
  just(input)
    .map((n) => n + 1)
    .andThen(find)
    .map((n) => n * 2 + 1)
    .andThen(find)
    .map((n) => n - 3)
    .unwrapOr(-1);

// The lists hold only successes.
const listFor = listsOf((value) => ok(value));
/** @param {number} input */
export const all = (input) => pick(/** @type {{ value: readonly number[] }} */ (allOf(listFor(input))).value, input);

/** @param {number} input */
export const asyncResult = async (input) =>
  settle(
    await fromPromise(load(input))
      .map((n) => n + 1)
      .andThen(check)
      .map((n) => n * 2 + 1)
      .andThen(check)
      .map((n) => n - 3),
  );
