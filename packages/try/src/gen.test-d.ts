import { error, ok, type Tagged } from "@mon/core";
import { AsyncTry, each, type Executable, type Result, stream, Try, type Yieldable } from "@mon/try";
import { describe, expectTypeOf, it } from "vitest";

interface NotFound extends Tagged<"NotFound"> {}
interface Denied extends Tagged<"Denied"> {}
declare const find: AsyncTry<string, NotFound>;
declare const check: Result<number, Denied>;
declare const bound: Executable<number[]> & Yieldable<number[], Error>;
declare const rows: AsyncIterable<{ id: number }>;

describe("AsyncTry.gen", () => {
  it("infers the value and every error that is yielded or returned", () => {
    const recipe = AsyncTry.gen(async function* ({ signal }) {
      expectTypeOf(signal).toEqualTypeOf<AbortSignal>();
      const [name, count, flag] = [yield* find, yield* check, yield* Try.ok(true as boolean)];
      return flag ? ok({ name, count }) : error("late");
    });
    expectTypeOf(recipe).toEqualTypeOf<AsyncTry<{ name: string; count: number }, NotFound | Denied | "late" | Error>>();
  });

  it("takes no plain yield and no synchronous generator", () => {
    // @ts-expect-error -- the star is missing
    AsyncTry.gen(async function* () {
      yield find;
    });
    // @ts-expect-error -- it is not async
    AsyncTry.gen(function* () {
      yield* check;
    });
  });
});

describe("each and stream", () => {
  it("infer the item from any source, and the value and errors from the callback", () => {
    const options = { concurrency: 2 };
    expectTypeOf(each(rows, ({ id }) => find.map(() => id), options)).toEqualTypeOf<AsyncTry<number[], NotFound | Error>>();
    expectTypeOf(each(["a"], async (_, index) => ok(index), options)).toEqualTypeOf<AsyncTry<number[], Error>>();
    const lazy = stream(
      async ({ signal }) => (signal.aborted ? rows : rows),
      (row) => check.mapValue(() => row),
      options,
    );
    expectTypeOf(lazy).toEqualTypeOf<AsyncIterable<Result<{ id: number }, Denied | Error>>>();
  });

  it("refuse a Result or a recipe as the source, a callback that gives a value, and no concurrency", () => {
    // @ts-expect-error -- a Result is no source
    each(ok([1]), () => find, { concurrency: 1 });
    // @ts-expect-error -- nor is a recipe
    stream(AsyncTry.ok([1]), () => find, { concurrency: 1 });
    // @ts-expect-error -- nor is a transaction with its manager
    each(bound, () => find, { concurrency: 1 });
    // @ts-expect-error -- it must give what flatMap takes
    each([1], (item) => item, { concurrency: 1 });
    // @ts-expect-error -- it is required
    each([1], () => find, {});
  });
});

it("types the error that delayFor gets", () => {
  find.retry({ delayFor: (cause) => void expectTypeOf(cause).toEqualTypeOf<NotFound | Error>() });
  // @ts-expect-error -- a header is text
  find.retry({ delayFor: () => "120" });
});

it("refuses async clean-up and matchers on a Try", () => {
  // @ts-expect-error -- a Try cannot wait for it
  Try.ok(1).finally(() => find);
  const isLate = async () => true;
  // @ts-expect-error -- it would always match
  Try.error("late").recover(isLate, () => ok(1));
});
