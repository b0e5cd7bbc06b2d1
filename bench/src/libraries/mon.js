import { just, nothing } from "@mon/maybe";
import { AsyncResult, error, ok, Result } from "@mon/result";
import { Locker, Mutex } from "@mon/transactional";
import { AsyncTry, each, stream, Try } from "@mon/try";
import { concurrency, contenders, counter, listsOf, load, pick } from "../speed/fixtures.js";

/** @param {number} n */
const check = (n) => (n % 13 === 0 ? error("unlucky") : ok(n));
/** @param {number} n */
const find = (n) => (n % 13 === 0 ? nothing() : just(n));
// No step throws, so the only error is that of `check`.
/** @param {Result<number, unknown>} result */
const settle = (result) => (result.ok ? result.value : -(/** @type {string} */ (result.error).length));

/** @param {number} input */
export const result = (input) =>
  settle(
    ok(input)
      .mapValue((n) => n + 1)
      .flatMap(check)
      .mapValue((n) => n * 2 + 1)
      .flatMap(check)
      .mapValue((n) => n - 3),
  );

/** @param {number} input */
export const capturing = (input) =>
  settle(
    ok(input)
      .map((n) => n + 1)
      .flatMap(check)
      .map((n) => n * 2 + 1)
      .flatMap(check)
      .map((n) => n - 3),
  );

/** @param {number} input */
export const maybe = (input) =>
  just(input)
    .map((n) => n + 1)
    .flatMap(find)
    .map((n) => n * 2 + 1)
    .flatMap(find)
    .map((n) => n - 3)
    .orElse(-1);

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
      return first + (yield* check(second * 2 + 1));
    }),
  );

const sum = Result.fn(function* (/** @type {number} */ input) {
  const first = yield* check(input);
  const second = yield* check(first + 1);
  return first + (yield* check(second * 2 + 1));
});
/** @param {number} input */
export const hoisted = (input) => settle(sum(input));

/** @param {number} input */
export const asyncResult = async (input) =>
  settle(
    await AsyncResult.of(() => load(input))
      .mapValue((n) => n + 1)
      .flatMap(check)
      .mapValue((n) => n * 2 + 1)
      .flatMap(check)
      .mapValue((n) => n - 3),
  );

/** @param {number} input */
export const recipe = (input) =>
  settle(
    Try.of(() => input)
      .map((n) => n + 1)
      .flatMap(check)
      .map((n) => n * 2 + 1)
      .flatMap(check)
      .map((n) => n - 3)
      .flatMap(check)
      .map((n) => n + 5)
      .flatMap(check)
      .map((n) => n * 3)
      .flatMap(check)
      .execute(),
  );

/** @param {number} input */
export const retry = async (input) =>
  settle(
    await AsyncTry.of(() => load(input))
      .timeout(1_000)
      .retry({ attempts: 3 })
      .execute(),
  );

/** @param {number} n */
const fetchNext = (n) => AsyncTry.of(() => load(n + 1));
/** @param {number} input */
export const asyncGen = async (input) =>
  settle(
    await AsyncTry.gen(async function* () {
      const first = yield* fetchNext(input);
      const second = yield* check(first);
      const third = yield* fetchNext(second * 2);
      const fourth = yield* check(third);
      return first + (yield* fetchNext(fourth));
    }).execute(),
  );

/** @param {number} input */
export async function mapAll(input) {
  const values = await each(contenders, async (n) => ok(n + input), { concurrency }).execute();
  return pick(values.orElseThrow(), input);
}

/** @param {number} input */
export async function mapLazily(input) {
  let sum = 0;
  for await (const result of stream(contenders, async (n) => ok(n + input), { concurrency })) sum += settle(result);
  return sum;
}

/** @param {number} input */
export async function mutex(input) {
  const lock = new Mutex();
  const { increment, total } = counter(input);
  await Promise.all(contenders.map(() => Locker.of(increment).withLock(lock).execute()));
  return total();
}
