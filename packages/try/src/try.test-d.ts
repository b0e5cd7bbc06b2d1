import { error, ok } from "@mon/core";
import { AsyncTry, type Executable, type NoSuchElementError, type Result, type Tagged, Try, type TryResult } from "@mon/try";
import { expectTypeOf, it } from "vitest";

interface NotFound extends Tagged<"NotFound"> {
  readonly id: string;
}
type Denied = Tagged<"Denied">;
declare const flag: boolean;
declare const found: Try<number, NotFound>;
declare const guarded: Try<number, NotFound | Denied>;
declare const one: Try<number, never>;
declare const two: Try<string, "late">;

it("infers the ways to start", () => {
  expectTypeOf(Try.of(() => 1)).toEqualTypeOf<Try<number, Error>>();
  expectTypeOf(Try.ok()).toEqualTypeOf<Try<void, never>>();
  expectTypeOf(Try.error("late")).toEqualTypeOf<Try<never, "late">>();
  expectTypeOf(Try.from(() => (flag ? ok(1) : two))).toEqualTypeOf<Try<number | string, "late" | Error>>();
  expectTypeOf(found.execute()).toEqualTypeOf<Result<number, NotFound>>();
  expectTypeOf<TryResult<number>>().toEqualTypeOf<Result<number, Error>>();
});

it("adds Error at every step, and keeps a tagged error beside it", () => {
  type Same = Try<number, NotFound | Error>;
  expectTypeOf(found.map(String)).toEqualTypeOf<Try<string, NotFound | Error>>();
  expectTypeOf(found.mapTry((n) => n + 1)).toEqualTypeOf<Same>();
  expectTypeOf(found.peek(String)).toEqualTypeOf<Same>();
  expectTypeOf(found.finally(() => {})).toEqualTypeOf<Same>();
  expectTypeOf(found.mapError(({ id }) => id)).toEqualTypeOf<Try<number, string | Error>>();
  expectTypeOf(found.flatMapTry(() => two)).toEqualTypeOf<Try<string, NotFound | "late" | Error>>();
});

it("calls every method on an inferred union, and unites a callback's returns", () => {
  const union = flag ? Try.ok(1) : Try.error("x");
  const chained = union.peek((n) => n + 1).map((n) => [n]);
  expectTypeOf(chained.execute()).toEqualTypeOf<Result<number[], "x" | Error>>();
  expectTypeOf(union.execute().orElse(null)).toEqualTypeOf<number | null>();
  const branched = union.flatMap((n) => {
    if (n > 2) return found;
    if (n > 1) return Try.of(() => 1);
    return n ? ok("a") : error(404);
  });
  expectTypeOf(branched).toEqualTypeOf<Try<number | string, "x" | NotFound | 404 | Error>>();
});

it("narrows in filter, and names its error", () => {
  const either = Try.ok<string | number>(1);
  expectTypeOf(either.filter((item): item is string => typeof item === "string")).toEqualTypeOf<
    Try<string, NoSuchElementError | Error>
  >();
  expectTypeOf(one.filter((n) => n > 0, String)).toEqualTypeOf<Try<number, string | Error>>();
});

it("removes a recovered tag, and narrows for a class or a guard", () => {
  expectTypeOf(guarded.recover("NotFound", ({ id }) => ok(id))).toEqualTypeOf<Try<number | string, Denied | Error>>();
  expectTypeOf(guarded.recover(() => two)).toEqualTypeOf<Try<number | string, "late" | Error>>();
  const byClass = Try.of(() => 1).recover(AggregateError, ({ errors }) => ok(errors.length));
  expectTypeOf(byClass).toEqualTypeOf<Try<number, Error>>();
  const byGuard = guarded.recover(
    (cause): cause is NotFound => cause._tag === "NotFound",
    ({ id }) => ok(id),
  );
  expectTypeOf(byGuard).toEqualTypeOf<Try<number | string, NotFound | Denied | Error>>();
});

it("adopts what use returns only if it is a Result or a Try", () => {
  const open = () => ({ size: 1, [Symbol.dispose]() {} });
  expectTypeOf(Try.using(open, ({ size }) => size)).toEqualTypeOf<Try<number, Error>>();
  expectTypeOf(Try.using(open, () => (flag ? two : ok(1)))).toEqualTypeOf<Try<number | string, "late" | Error>>();
  expectTypeOf(
    Try.using(
      open,
      () => ({ ok: flag }),
      ({ size }) => size,
    ),
  ).toEqualTypeOf<Try<{ ok: boolean }, Error>>();
  expectTypeOf(Try.using(open, () => JSON.parse("1"))).toEqualTypeOf<Try<ReturnType<typeof JSON.parse>, Error>>();
});

it("keeps tuples, arrays, iterables and records in all", () => {
  interface Parts {
    a: typeof one;
    b: typeof two;
  }
  const parts: Parts = { a: one, b: two };
  expectTypeOf(Try.all([one, two, ok(flag)])).toEqualTypeOf<Try<[number, string, boolean], "late">>();
  expectTypeOf(Try.all(Array.of(found))).toEqualTypeOf<Try<number[], NotFound>>();
  expectTypeOf(Try.all(new Set([found]))).toEqualTypeOf<Try<number[], NotFound>>();
  expectTypeOf(Try.all({ one, two })).toEqualTypeOf<Try<{ one: number; two: string }, "late">>();
  expectTypeOf(Try.all(parts)).toEqualTypeOf<Try<{ a: number; b: string }, "late">>();
  // @ts-expect-error A number is no recipe.
  Try.all([1]);
});

it("keeps a tuple of 60", () => {
  type Ten<A, B> = [A, B, A, B, A, B, A, B, A, B];
  type Thirty<A, B> = [...Ten<A, B>, ...Ten<A, B>, ...Ten<A, B>];
  type Values = [...Thirty<number, string>, ...Thirty<number, string>];
  const ten = [one, two, one, two, one, two, one, two, one, two] as const;
  const sixty = [...ten, ...ten, ...ten, ...ten, ...ten, ...ten] as const;
  expectTypeOf(Try.all(sixty)).toEqualTypeOf<Try<Values, "late">>();
  expectTypeOf(AsyncTry.all(sixty)).toEqualTypeOf<AsyncTry<Values, "late" | Error>>();
});

it("refuses async work, and names AsyncTry", () => {
  const later = async () => 1;
  expectTypeOf<Parameters<typeof Try.of<Promise<number>>>[0]>().toEqualTypeOf<(() => Promise<number>) & "use AsyncTry">();
  // @ts-expect-error Use AsyncTry.
  Try.of(async () => 1);
  // @ts-expect-error Use AsyncTry.
  one.map(later);
  // @ts-expect-error Use AsyncTry.
  one.peek(later);
  // @ts-expect-error Use AsyncTry.
  one.filter(later);
  // @ts-expect-error Use AsyncTry.
  two.mapError(later);
  // @ts-expect-error Use AsyncTry.
  one.finally(later);
  // @ts-expect-error Use AsyncTry.
  one.flatMap(() => AsyncTry.ok(1));
  // @ts-expect-error Use AsyncTry.
  Try.using(Date.now, later, String);
  // @ts-expect-error Use AsyncTry.
  Try.using(Date.now, String, later);
  // @ts-expect-error Use AsyncTry.
  Try.using(Date.now, () => AsyncTry.ok(1), String);
});

it("takes any, a callback that always throws, and generic code", () => {
  const fail = () => {
    throw new Error("always");
  };
  expectTypeOf(
    Try.of(() => JSON.parse("1"))
      .execute()
      .orElseThrow(),
  ).toBeAny();
  expectTypeOf(Try.of(fail)).toEqualTypeOf<Try<never, Error>>();
  <T>(f: () => T): Try<T> => Try.of(f);
  <T, U>(recipe: Try<T>, f: (value: T) => U): Try<U> => recipe.map(f);
  <T, U, E, F>(recipe: Try<T, E>, f: (value: T) => Try<U, F>): Try<U, E | F | Error> => recipe.flatMap(f);
  <T, E>(recipe: Try<T, E>, fallback: T): Try<T> => recipe.recover(() => ok(fallback));
  <T, E>(recipes: Try<T, E>[]): Try<T[], E> => Try.all(recipes);
  <T>(f: (time: number) => T): Try<T> => Try.using(Date.now, (time) => ok(f(time)), String);
});

it("is covariant, and an Executable", () => {
  expectTypeOf<Try<"dog", NotFound>>().toExtend<Try<string, Error>>();
  expectTypeOf<Try<string, NotFound>>().not.toExtend<Try<"dog", NotFound>>();
  expectTypeOf<Try<string, Error>>().not.toExtend<Try<string, NotFound>>();
  expectTypeOf(found).toExtend<Executable<number, NotFound>>();
});
