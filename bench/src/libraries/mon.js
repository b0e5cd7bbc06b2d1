import { just, nothing } from "@mon/maybe";
import { AsyncResult, error, ok, Result } from "@mon/result";
import { Locker, Mutex } from "@mon/transactional";
import { AsyncTry, Try } from "@mon/try";
import { contenders, counter, listsOf, load, pick } from "../speed/fixtures.js";

const check = (n) => (n % 13 === 0 ? error("unlucky") : ok(n));
const find = (n) => (n % 13 === 0 ? nothing() : just(n));
const settle = (result) => (result.ok ? result.value : -result.error.length);

export const result = (input) =>
  settle(
    ok(input)
      .mapValue((n) => n + 1)
      .flatMap(check)
      .mapValue((n) => n * 2 + 1)
      .flatMap(check)
      .mapValue((n) => n - 3),
  );

export const capturing = (input) =>
  settle(
    ok(input)
      .map((n) => n + 1)
      .flatMap(check)
      .map((n) => n * 2 + 1)
      .flatMap(check)
      .map((n) => n - 3),
  );

export const maybe = (input) =>
  just(input)
    .map((n) => n + 1)
    .flatMap(find)
    .map((n) => n * 2 + 1)
    .flatMap(find)
    .map((n) => n - 3)
    .orElse(-1);

const listFor = listsOf(ok);
export const all = (input) => pick(Result.all(listFor(input)).value, input);

export const gen = (input) =>
  settle(
    Result.gen(function* () {
      const first = yield* check(input);
      const second = yield* check(first + 1);
      return first + (yield* check(second * 2 + 1));
    }),
  );

const sum = Result.fn(function* (input) {
  const first = yield* check(input);
  const second = yield* check(first + 1);
  return first + (yield* check(second * 2 + 1));
});
export const hoisted = (input) => settle(sum(input));

export const asyncResult = async (input) =>
  settle(
    await AsyncResult.of(() => load(input))
      .mapValue((n) => n + 1)
      .flatMap(check)
      .mapValue((n) => n * 2 + 1)
      .flatMap(check)
      .mapValue((n) => n - 3),
  );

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

export const retry = async (input) =>
  settle(
    await AsyncTry.of(() => load(input))
      .timeout(1_000)
      .retry({ attempts: 3 })
      .execute(),
  );

export async function mutex(input) {
  const lock = new Mutex();
  const { increment, total } = counter(input);
  await Promise.all(contenders.map(() => Locker.of(increment).withLock(lock).execute()));
  return total();
}
