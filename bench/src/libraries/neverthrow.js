import { err, ok, Result, ResultAsync, safeTry } from "neverthrow";
import { listsOf, load, pick } from "../speed/fixtures.js";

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
export const all = (input) => pick(Result.combine(listFor(input)).value, input);

export const gen = (input) =>
  settle(
    safeTry(function* () {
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
export const hoisted = (input) => settle(safeTry(() => sum(input)));

export const asyncResult = async (input) =>
  settle(
    await ResultAsync.fromPromise(load(input), (error) => error)
      .map((n) => n + 1)
      .andThen(check)
      .map((n) => n * 2 + 1)
      .andThen(check)
      .map((n) => n - 3),
  );
