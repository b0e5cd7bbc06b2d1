import { just, nothing } from "true-myth/maybe";
import { all as allOf, err, ok } from "true-myth/result";
import { fromPromise } from "true-myth/task";
import { listsOf, load, pick } from "../speed/fixtures.js";

const check = (n) => (n % 13 === 0 ? err("unlucky") : ok(n));
const find = (n) => (n % 13 === 0 ? nothing() : just(n));
const settle = (result) => (result.isOk ? result.value : -result.error.length);

export const result = (input) =>
  settle(
    ok(input)
      .map((n) => n + 1)
      .andThen(check)
      .map((n) => n * 2 + 1)
      .andThen(check)
      .map((n) => n - 3),
  );

export const maybe = (input) =>
  just(input)
    .map((n) => n + 1)
    .andThen(find)
    .map((n) => n * 2 + 1)
    .andThen(find)
    .map((n) => n - 3)
    .unwrapOr(-1);

const listFor = listsOf(ok);
export const all = (input) => pick(allOf(listFor(input)).value, input);

export const asyncResult = async (input) =>
  settle(
    await fromPromise(load(input))
      .map((n) => n + 1)
      .andThen(check)
      .map((n) => n * 2 + 1)
      .andThen(check)
      .map((n) => n - 3),
  );
