import * as Effect from "effect/Effect";
import * as Option from "effect/Option";
import * as Result from "effect/Result";
import * as Semaphore from "effect/Semaphore";
import { contenders, counter, listsOf, load, pick } from "../speed/fixtures.js";

/** @param {number} n */
const check = (n) => (n % 13 === 0 ? Result.fail("unlucky") : Result.succeed(n));
/** @param {number} n */
const checkEffect = (n) => (n % 13 === 0 ? Effect.fail("unlucky") : Effect.succeed(n));
/** @param {number} n */
const find = (n) => (n % 13 === 0 ? Option.none() : Option.some(n));
/** @param {Result.Result<number, string>} result */
const settle = (result) => (Result.isSuccess(result) ? result.success : -result.failure.length);
// No step throws, so the only failure is that of `checkEffect`.
/** @param {import("effect/Exit").Exit<number, unknown>} exit */
const settleExit = (exit) =>
  exit._tag === "Success" ? exit.value : -(/** @type {{ error: string }} */ (exit.cause.reasons[0]).error.length);

// Calls are data-first throughout, which saves the closure that `pipe` needs for each step.
/** @param {number} input */
export function result(input) {
  const first = Result.flatMap(
    Result.map(Result.succeed(input), (n) => n + 1),
    check,
  );
  const second = Result.flatMap(
    Result.map(first, (n) => n * 2 + 1),
    check,
  );
  return settle(Result.map(second, (n) => n - 3));
}

/** @param {number} input */
export function maybe(input) {
  const first = Option.flatMap(
    Option.map(Option.some(input), (n) => n + 1),
    find,
  );
  const second = Option.flatMap(
    Option.map(first, (n) => n * 2 + 1),
    find,
  );
  const third = Option.map(second, (n) => n - 3);
  return Option.isSome(third) ? third.value : -1;
}

// The lists hold only successes.
const listFor = listsOf(Result.succeed);
/** @param {number} input */
export const all = (input) => pick(/** @type {{ success: readonly number[] }} */ (Result.all(listFor(input))).success, input);

/** @param {number} input */
export const gen = (input) =>
  settle(
    Result.gen(function* () {
      const first = yield* check(input);
      const second = yield* check(first + 1);
      return first + (yield* check(second * 2 + 1));
    }),
  );

/** @param {number} input */
function* sum(input) {
  const first = yield* check(input);
  const second = yield* check(first + 1);
  return first + (yield* check(second * 2 + 1));
}
/** @param {number} input */
export const hoisted = (input) => settle(Result.gen(() => sum(input)));

/** @param {number} input */
export async function asyncResult(input) {
  const loaded = Effect.tryPromise(() => load(input));
  const first = Effect.flatMap(
    Effect.map(loaded, (n) => n + 1),
    checkEffect,
  );
  const second = Effect.flatMap(
    Effect.map(first, (n) => n * 2 + 1),
    checkEffect,
  );
  return settleExit(await Effect.runPromiseExit(Effect.map(second, (n) => n - 3)));
}

/** @param {number} input */
export function recipe(input) {
  const start = Effect.sync(() => input);
  const first = Effect.flatMap(
    Effect.map(start, (n) => n + 1),
    checkEffect,
  );
  const second = Effect.flatMap(
    Effect.map(first, (n) => n * 2 + 1),
    checkEffect,
  );
  const third = Effect.flatMap(
    Effect.map(second, (n) => n - 3),
    checkEffect,
  );
  const fourth = Effect.flatMap(
    Effect.map(third, (n) => n + 5),
    checkEffect,
  );
  const fifth = Effect.flatMap(
    Effect.map(fourth, (n) => n * 3),
    checkEffect,
  );
  return settleExit(Effect.runSyncExit(fifth));
}

/** @param {number} input */
export async function retry(input) {
  const loaded = Effect.tryPromise(() => load(input));
  return settleExit(await Effect.runPromiseExit(Effect.retry(Effect.timeout(loaded, 1_000), { times: 2 })));
}

/** @param {number} n */
const fetchNext = (n) => Effect.tryPromise(() => load(n + 1));
/** @param {number} input */
export async function asyncGen(input) {
  const program = Effect.gen(function* () {
    const first = yield* fetchNext(input);
    const second = yield* checkEffect(first);
    const third = yield* fetchNext(second * 2);
    const fourth = yield* checkEffect(third);
    return first + (yield* fetchNext(fourth));
  });
  return settleExit(await Effect.runPromiseExit(program));
}

/** @param {number} input */
export async function mutex(input) {
  const lock = Semaphore.makeUnsafe(1);
  const { increment, total } = counter(input);
  const contend = () => lock.withPermit(Effect.promise(increment));
  await Effect.runPromise(Effect.forEach(contenders, contend, { concurrency: "unbounded" }));
  return total();
}
