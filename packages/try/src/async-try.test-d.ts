import { error, ok } from "@mon/core";
import { AsyncTry, type Executable, type NoSuchElementError, type Result, type Tagged, type TimeoutError, Try } from "@mon/try";
import { expectTypeOf, it } from "vitest";

interface NotFound extends Tagged<"NotFound"> {
  readonly id: string;
}
declare const flag: boolean;
declare const found: AsyncTry<number, NotFound>;
declare const executable: Executable<Date, "busy">;

it("awaits what callbacks give, and hands them an AbortSignal", () => {
  expectTypeOf(AsyncTry.of(async ({ signal }) => signal)).toEqualTypeOf<AsyncTry<AbortSignal, Error>>();
  expectTypeOf(found.map(async (n, { signal }) => signal.aborted && n)).toEqualTypeOf<
    AsyncTry<number | false, NotFound | Error>
  >();
  expectTypeOf(found.mapError(async () => String())).toEqualTypeOf<AsyncTry<number, string | Error>>();
  expectTypeOf(found.peek(async () => {}).finally(async () => {})).toEqualTypeOf<AsyncTry<number, NotFound | Error>>();
  expectTypeOf(AsyncTry.error("late")).toEqualTypeOf<AsyncTry<never, "late">>();
});

it("adds Error to every execution, as any can be aborted", () => {
  expectTypeOf(AsyncTry.ok(1).execute()).toEqualTypeOf<Promise<Result<number, Error>>>();
});

it("continues with a Result, a Try, an Executable or a promise of one", () => {
  const branched = (flag ? AsyncTry.ok(1) : AsyncTry.error("x")).flatMap(async (n) => {
    if (n > 4) return found;
    if (n > 3) return AsyncTry.of(() => 1);
    if (n > 2) return executable;
    return n ? Try.ok("a") : error(404);
  });
  expectTypeOf(branched).toEqualTypeOf<AsyncTry<number | Date | string, "x" | NotFound | "busy" | 404 | Error>>();
  expectTypeOf(AsyncTry.from(async () => ok(1))).toEqualTypeOf<AsyncTry<number, Error>>();
  // @ts-expect-error A value is no Result.
  found.flatMap(async () => 1);
});

it("narrows in filter, and names its error", () => {
  const either = AsyncTry.ok<string | number>(1);
  expectTypeOf(either.filter((item): item is string => typeof item === "string")).toEqualTypeOf<
    AsyncTry<string, NoSuchElementError | Error>
  >();
  expectTypeOf(
    found.filter(
      async (n) => n > 0,
      async (n) => [n],
    ),
  ).toEqualTypeOf<AsyncTry<number, NotFound | number[] | Error>>();
});

it("adds TimeoutError, and removes a recovered tag", () => {
  const timed = found.timeout(1);
  expectTypeOf(timed).toEqualTypeOf<AsyncTry<number, NotFound | TimeoutError | Error>>();
  expectTypeOf(timed.recover("TimeoutError", () => ok(0))).toEqualTypeOf<AsyncTry<number, NotFound | Error>>();
  expectTypeOf(timed.recover("NotFound", async ({ id }) => ok(id))).toEqualTypeOf<
    AsyncTry<number | string, TimeoutError | Error>
  >();
});

it("types the error in retry's options", () => {
  const retried = found.retry({
    when: (cause) => expectTypeOf(cause).toEqualTypeOf<NotFound | Error>(),
    onRetry: (...inputs) => expectTypeOf(inputs).toEqualTypeOf<[NotFound | Error, number]>(),
  });
  expectTypeOf(retried).toEqualTypeOf<AsyncTry<number, NotFound | Error>>();
});

it("adopts what use gives only if it is a Result or an Executable", () => {
  const open = async () => ({ size: 1 });
  expectTypeOf(
    AsyncTry.using(
      open,
      async ({ size }) => size,
      ({ size }) => size,
    ),
  ).toEqualTypeOf<AsyncTry<number, Error>>();
  expectTypeOf(AsyncTry.using(open, async () => found)).toEqualTypeOf<AsyncTry<number, NotFound | Error>>();
  expectTypeOf(AsyncTry.using(open, () => executable)).toEqualTypeOf<AsyncTry<Date, "busy" | Error>>();
  expectTypeOf(AsyncTry.using(open, () => fetch(""))).toEqualTypeOf<AsyncTry<Response, Error>>();
});

it("keeps the shape in all and allSettled, and unites the values in any", () => {
  interface Parts {
    a: typeof found;
    b: typeof executable;
  }
  const parts: Parts = { a: found, b: executable };
  type Failure = NotFound | "busy" | Error;
  type Found = Result<number, NotFound | Error>;
  type Dated = Result<Date, "busy" | Error>;
  expectTypeOf(AsyncTry.all([found, executable], { concurrency: 2 })).toEqualTypeOf<AsyncTry<[number, Date], Failure>>();
  expectTypeOf(AsyncTry.all(parts)).toEqualTypeOf<AsyncTry<{ a: number; b: Date }, Failure>>();
  expectTypeOf(AsyncTry.all(new Set([found]))).toEqualTypeOf<AsyncTry<number[], NotFound | Error>>();
  expectTypeOf(AsyncTry.allSettled([found, executable])).toEqualTypeOf<AsyncTry<[Found, Dated], Error>>();
  expectTypeOf(AsyncTry.allSettled(parts)).toEqualTypeOf<AsyncTry<{ a: Found; b: Dated }, Error>>();
  expectTypeOf(AsyncTry.allSettled(Array.of(found))).toEqualTypeOf<AsyncTry<Found[], Error>>();
  expectTypeOf(AsyncTry.any([found, executable])).toEqualTypeOf<AsyncTry<number | Date, Error>>();
});

it("takes generic code", () => {
  <T>(f: () => Promise<T>): AsyncTry<T> => AsyncTry.of(f);
  <T, U>(recipe: AsyncTry<T>, f: (value: T) => U): AsyncTry<U> => recipe.map(f);
  <T, U>(recipe: AsyncTry<T>, f: (value: T) => Promise<U>): AsyncTry<U> => recipe.map(f);
  <T, U, E>(recipe: AsyncTry<T, E>, f: (value: T) => AsyncTry<U, E>): AsyncTry<U, E | Error> => recipe.flatMap(f);
  <T, E>(recipe: AsyncTry<T, E>): AsyncTry<T, E | Error> => recipe.timeout(1).retry();
  <T, E>(recipes: AsyncTry<T, E>[]): AsyncTry<T[], E | Error> => AsyncTry.all(recipes);
  <T, E>(work: Executable<T, E>): AsyncTry<T, E | Error> => AsyncTry.from(() => work);
  <T, E>(work: Promise<Result<T, E>>): AsyncTry<T, E | Error> => AsyncTry.from(() => work);
});

it("is covariant, an Executable, and no Try", () => {
  expectTypeOf<AsyncTry<"dog", NotFound>>().toExtend<AsyncTry<string, Error>>();
  expectTypeOf<AsyncTry<string>>().not.toExtend<AsyncTry<"dog">>();
  expectTypeOf(found).toExtend<Executable<number, Error>>();
  expectTypeOf(found).not.toExtend<Try<unknown, unknown>>();
});
