import * as E from "fp-ts/lib/Either.js";
import { flow, identity, pipe } from "fp-ts/lib/function.js";
import * as IOE from "fp-ts/lib/IOEither.js";
import * as O from "fp-ts/lib/Option.js";
import * as TE from "fp-ts/lib/TaskEither.js";
import { listsOf, load, pick } from "../speed/fixtures.js";

/** @param {number} n */
const check = (n) => (n % 13 === 0 ? E.left("unlucky") : E.right(n));
/** @param {number} n */
const find = (n) => (n % 13 === 0 ? O.none : O.some(n));
// No step throws, so the only error is that of `check`.
/** @param {E.Either<unknown, number>} either */
const settle = (either) => (E.isRight(either) ? either.right : -(/** @type {string} */ (either.left).length));

// Composing once with `flow` is faster than a `pipe` for each input.
export const result = flow(
  /** @type {(input: number) => E.Either<string, number>} */ (E.right),
  E.map((n) => n + 1),
  E.flatMap(check),
  E.map((n) => n * 2 + 1),
  E.flatMap(check),
  E.map((n) => n - 3),
  settle,
);

export const maybe = flow(
  /** @type {(input: number) => O.Option<number>} */ (O.some),
  O.map((n) => n + 1),
  O.flatMap(find),
  O.map((n) => n * 2 + 1),
  O.flatMap(find),
  O.map((n) => n - 3),
  O.getOrElse(() => -1),
);

// The lists hold only successes.
const listFor = listsOf(E.right);
/** @param {number} input */
export const all = (input) => pick(/** @type {{ right: readonly number[] }} */ (E.sequenceArray(listFor(input))).right, input);

const task = flow(
  TE.tryCatchK(load, identity),
  TE.map((n) => n + 1),
  TE.flatMapEither(check),
  TE.map((n) => n * 2 + 1),
  TE.flatMapEither(check),
  TE.map((n) => n - 3),
);
/** @param {number} input */
export const asyncResult = async (input) => settle(await task(input)());

/** @param {number} n */
const checkLazily = (n) => () => check(n);
/** @param {number} input */
export const recipe = (input) =>
  settle(
    pipe(
      IOE.tryCatch(() => input, identity),
      IOE.map((n) => n + 1),
      IOE.flatMap(checkLazily),
      IOE.map((n) => n * 2 + 1),
      IOE.flatMap(checkLazily),
      IOE.map((n) => n - 3),
      IOE.flatMap(checkLazily),
      IOE.map((n) => n + 5),
      IOE.flatMap(checkLazily),
      IOE.map((n) => n * 3),
      IOE.flatMap(checkLazily),
    )(),
  );
