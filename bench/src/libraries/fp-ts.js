import * as E from "fp-ts/lib/Either.js";
import { flow, identity, pipe } from "fp-ts/lib/function.js";
import * as IOE from "fp-ts/lib/IOEither.js";
import * as O from "fp-ts/lib/Option.js";
import * as TE from "fp-ts/lib/TaskEither.js";
import { listsOf, load, pick } from "../speed/fixtures.js";

const check = (n) => (n % 13 === 0 ? E.left("unlucky") : E.right(n));
const find = (n) => (n % 13 === 0 ? O.none : O.some(n));
const settle = (either) => (E.isRight(either) ? either.right : -either.left.length);

// Composing once with `flow` is faster than a `pipe` for each input.
export const result = flow(
  E.right,
  E.map((n) => n + 1),
  E.flatMap(check),
  E.map((n) => n * 2 + 1),
  E.flatMap(check),
  E.map((n) => n - 3),
  settle,
);

export const maybe = flow(
  O.some,
  O.map((n) => n + 1),
  O.flatMap(find),
  O.map((n) => n * 2 + 1),
  O.flatMap(find),
  O.map((n) => n - 3),
  O.getOrElse(() => -1),
);

const listFor = listsOf(E.right);
export const all = (input) => pick(E.sequenceArray(listFor(input)).right, input);

const task = flow(
  TE.tryCatchK(load, identity),
  TE.map((n) => n + 1),
  TE.flatMapEither(check),
  TE.map((n) => n * 2 + 1),
  TE.flatMapEither(check),
  TE.map((n) => n - 3),
);
export const asyncResult = async (input) => settle(await task(input)());

const checkLazily = (n) => () => check(n);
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
