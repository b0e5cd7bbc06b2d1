import { Result } from "better-result";
import { listsOf, load, pick } from "../speed/fixtures.js";

const { ok, err } = Result;
/** @param {number} n */
const check = (n) => (n % 13 === 0 ? err("unlucky") : ok(n));
// No step throws, so the only error is that of `check`.
/** @param {Result<number, unknown>} result */
const settle = (result) => (result.isOk() ? result.value : -(/** @type {string} */ (result.error).length));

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

// The lists hold only successes.
const listFor = listsOf((value) => ok(value));
/** @param {number} input */
export const all = (input) => pick(/** @type {{ value: readonly number[] }} */ (Result.all(listFor(input))).value, input);

/** @param {number} input */
export const gen = (input) =>
  settle(
    Result.gen(function* () {
      const first = yield* check(input);
      const second = yield* check(first + 1);
      return ok(first + (yield* check(second * 2 + 1)));
    }),
  );

/** @param {number} input */
function* sum(input) {
  const first = yield* check(input);
  const second = yield* check(first + 1);
  return ok(first + (yield* check(second * 2 + 1)));
}
/** @param {number} input */
export const hoisted = (input) => settle(Result.gen(() => sum(input)));

// It has no async type, so its steps are chained on a native promise.
/** @param {number} input */
export const asyncResult = async (input) =>
  settle(
    await Result.tryPromise(() => load(input))
      .then(Result.map((n) => n + 1))
      .then(Result.andThen(check))
      .then(Result.map((n) => n * 2 + 1))
      .then(Result.andThen(check))
      .then(Result.map((n) => n - 3)),
  );
