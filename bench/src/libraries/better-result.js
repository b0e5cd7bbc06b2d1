import { Result } from "better-result";
import { listsOf, load, pick } from "../speed/fixtures.js";

const { ok, err } = Result;
const check = (n) => (n % 13 === 0 ? err("unlucky") : ok(n));
const settle = (result) => (result.isOk() ? result.value : -result.error.length);

export const result = (input) =>
  settle(
    ok(input)
      .map((n) => n + 1)
      .andThen(check)
      .map((n) => n * 2 + 1)
      .andThen(check)
      .map((n) => n - 3),
  );

const listFor = listsOf(ok);
export const all = (input) => pick(Result.all(listFor(input)).value, input);

export const gen = (input) =>
  settle(
    Result.gen(function* () {
      const first = yield* check(input);
      const second = yield* check(first + 1);
      return ok(first + (yield* check(second * 2 + 1)));
    }),
  );

function* sum(input) {
  const first = yield* check(input);
  const second = yield* check(first + 1);
  return ok(first + (yield* check(second * 2 + 1)));
}
export const hoisted = (input) => settle(Result.gen(() => sum(input)));

// It has no async type, so its steps are chained on a native promise.
export const asyncResult = async (input) =>
  settle(
    await Result.tryPromise(() => load(input))
      .then(Result.map((n) => n + 1))
      .then(Result.andThen(check))
      .then(Result.map((n) => n * 2 + 1))
      .then(Result.andThen(check))
      .then(Result.map((n) => n - 3)),
  );
