import { Either, Left, Right } from "purify-ts/Either";
import { EitherAsync } from "purify-ts/EitherAsync";
import { Just, Nothing } from "purify-ts/Maybe";
import { listsOf, load, pick } from "../speed/fixtures.js";

/** @param {number} n */
const check = (n) => (n % 13 === 0 ? Left("unlucky") : Right(n));
/** @param {number} n */
const find = (n) => (n % 13 === 0 ? Nothing : Just(n));
// `isRight` does not narrow the other case.
/** @param {Either<string, number>} either */
const settle = (either) => (either.isRight() ? either.extract() : -(/** @type {string} */ (either.extract()).length));

/** @param {number} input */
export const result = (input) =>
  settle(
    Right(input)
      .map((n) => n + 1)
      .chain(check)
      .map((n) => n * 2 + 1)
      .chain(check)
      .map((n) => n - 3),
  );

/** @param {number} input */
export const maybe = (input) =>
  Just(input)
    .map((n) => n + 1)
    .chain(find)
    .map((n) => n * 2 + 1)
    .chain(find)
    .map((n) => n - 3)
    .orDefault(-1);

const listFor = listsOf(Right);
/** @param {number} input */
export const all = (input) => pick(Either.sequence(listFor(input)).extract(), input);

/** @param {number} n */
const checkAsync = async (n) => check(n);
/** @param {number} input */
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
