import { Either, Left, Right } from "purify-ts/Either";
import { EitherAsync } from "purify-ts/EitherAsync";
import { Just, Nothing } from "purify-ts/Maybe";
import { listsOf, load, pick } from "../speed/fixtures.js";

const check = (n) => (n % 13 === 0 ? Left("unlucky") : Right(n));
const find = (n) => (n % 13 === 0 ? Nothing : Just(n));
const settle = (either) => (either.isRight() ? either.extract() : -either.extract().length);

export const result = (input) =>
  settle(
    Right(input)
      .map((n) => n + 1)
      .chain(check)
      .map((n) => n * 2 + 1)
      .chain(check)
      .map((n) => n - 3),
  );

export const maybe = (input) =>
  Just(input)
    .map((n) => n + 1)
    .chain(find)
    .map((n) => n * 2 + 1)
    .chain(find)
    .map((n) => n - 3)
    .orDefault(-1);

const listFor = listsOf(Right);
export const all = (input) => pick(Either.sequence(listFor(input)).extract(), input);

const checkAsync = async (n) => check(n);
export const asyncResult = async (input) =>
  settle(
    await EitherAsync(() => load(input))
      .map((n) => n + 1)
      .chain(checkAsync)
      .map((n) => n * 2 + 1)
      .chain(checkAsync)
      .map((n) => n - 3)
      .run(),
  );
