import { AsyncResult, Result, TaggedError } from "@mon/result";
import { describe, expectTypeOf, it } from "vitest";

class NotFound extends TaggedError("NotFound")<{ id: string }> {}
class Denied extends TaggedError("Denied") {}
declare const flag: boolean;
declare const found: AsyncResult<number, NotFound>;
declare const allowed: Result<string, Denied>;
declare const both: AsyncResult<number, NotFound | Denied>;

describe("making one", () => {
  it("infers the value and the error", () => {
    expectTypeOf(AsyncResult.ok()).toEqualTypeOf<AsyncResult<void, never>>();
    expectTypeOf(AsyncResult.ok(1)).toEqualTypeOf<AsyncResult<number, never>>();
    expectTypeOf(AsyncResult.error("late")).toEqualTypeOf<AsyncResult<never, "late">>();
    expectTypeOf(AsyncResult.of(async () => 1)).toEqualTypeOf<AsyncResult<number, Error>>();
    expectTypeOf(AsyncResult.from(allowed)).toEqualTypeOf<AsyncResult<string, Denied>>();
    expectTypeOf(AsyncResult.from(Promise.resolve(allowed))).toEqualTypeOf<AsyncResult<string, Denied>>();
    // @ts-expect-error a promise of a bare value belongs in of
    AsyncResult.from(Promise.resolve(1));
  });

  it("takes the error of fromPromise from toError alone", () => {
    const loading = Promise.resolve(1);
    expectTypeOf(AsyncResult.fromPromise(loading, (cause) => new Denied({ cause }))).toEqualTypeOf<AsyncResult<number, Denied>>();
    expectTypeOf(AsyncResult.fromPromise(loading, (cause) => cause)).toEqualTypeOf<AsyncResult<number, unknown>>();
    expectTypeOf(AsyncResult.fromPromise(loading, () => "late" as const)).toEqualTypeOf<AsyncResult<number, "late">>();
    expectTypeOf(AsyncResult.fromPromise(loading, async () => new Denied())).toEqualTypeOf<AsyncResult<number, Denied>>();
    expectTypeOf(AsyncResult.fromPromise(loading, () => (flag ? new Denied() : new NotFound({ id: "7" })))).toEqualTypeOf<
      AsyncResult<number, Denied | NotFound>
    >();
    expectTypeOf(AsyncResult.fromPromise(loading, () => (flag ? new Denied() : new Error()))).toEqualTypeOf<
      AsyncResult<number, Denied | Error>
    >();
    <T, E>(promise: Promise<T>, toError: (reason: unknown) => E): AsyncResult<T, E> => AsyncResult.fromPromise(promise, toError);
    // @ts-expect-error toError is required
    AsyncResult.fromPromise(loading);
    // @ts-expect-error a function is for of
    AsyncResult.fromPromise(() => loading, String);
    // @ts-expect-error a rejection can be anything
    AsyncResult.fromPromise(loading, (cause: Error) => cause);
  });

  it("fits a declared error type that is mutable", () => {
    const failed: AsyncResult<number, { form: { fields: string[] } }> = AsyncResult.ok(1).flatMap(() =>
      AsyncResult.error({ form: { fields: ["name"] } }),
    );
  });

  it("is a covariant PromiseLike of a Result", async () => {
    expectTypeOf(await found).toEqualTypeOf<Result<number, NotFound>>();
    const promised: PromiseLike<Result<number, NotFound>> = found;
    const wider: AsyncResult<string | number, Error> = found;
    // @ts-expect-error it may be Denied
    const narrower: AsyncResult<number, NotFound> = both;
  });
});

describe("methods", () => {
  it("await their callbacks, and add Error only where they capture", () => {
    expectTypeOf(found.map(async (n) => [n])).toEqualTypeOf<AsyncResult<number[], NotFound | Error>>();
    expectTypeOf(found.mapValue((n) => (flag ? n : Promise.resolve("")))).toEqualTypeOf<AsyncResult<number | string, NotFound>>();
    expectTypeOf(found.mapError(async (e) => e.id)).toEqualTypeOf<AsyncResult<number, string>>();
    expectTypeOf(found.andThen(async () => allowed)).toEqualTypeOf<AsyncResult<string, NotFound | Denied>>();
    expectTypeOf(found.andThen((n) => async () => [n])).toEqualTypeOf<AsyncResult<number[], NotFound | Error>>();
    expectTypeOf(found.thenWith((n) => async () => [n])).toEqualTypeOf<AsyncResult<number, NotFound | Error>>();
  });

  it("unite a Result, an AsyncResult and a promise in flatMap", () => {
    const next = found.flatMap((n) => {
      if (n < 0) return allowed;
      if (n > 9) return AsyncResult.error(new Error());
      return flag ? Promise.resolve(Result.ok([n])) : both;
    });
    expectTypeOf(next).toEqualTypeOf<AsyncResult<string | number | number[], NotFound | Denied | Error>>();
    // @ts-expect-error a bare value belongs in map
    found.flatMap(async (n) => n);
  });

  it("narrow by a matcher, and remove only a tag", () => {
    expectTypeOf(both.recover("NotFound", async (e) => Result.ok(e))).toEqualTypeOf<AsyncResult<number | NotFound, Denied>>();
    type Narrowed = AsyncResult<number | NotFound, NotFound | Denied>;
    expectTypeOf(both.recover(NotFound, (e) => Result.ok(e))).toEqualTypeOf<Narrowed>();
    const guarded = both.recover(
      (e): e is NotFound => e._tag === "NotFound",
      (e) => Result.ok(e),
    );
    expectTypeOf(guarded).toEqualTypeOf<Narrowed>();
    both.onError("Denied", (e) => expectTypeOf(e).toEqualTypeOf<Denied>());
  });

  it("narrow by a type guard in filter", () => {
    const isText = (value: unknown): value is string => typeof value === "string";
    const text = AsyncResult.ok<string | number>(1).filter(isText, async () => new Denied());
    expectTypeOf(text).toEqualTypeOf<AsyncResult<string, Denied>>();
  });

  it("can all be called on an inferred union", async () => {
    const union = flag ? AsyncResult.ok(1) : AsyncResult.error("x");
    type Same = AsyncResult<number, "x">;
    expectTypeOf((await union).orElseGet((e) => e)).toEqualTypeOf<number | "x">();
    expectTypeOf(union.then((result) => result.orElseGet((e) => e))).toEqualTypeOf<Promise<number | "x">>();
    expectTypeOf(union.map((n) => [n])).toEqualTypeOf<AsyncResult<number[], "x" | Error>>();
    expectTypeOf(union.mapValue((n) => [n])).toEqualTypeOf<AsyncResult<number[], "x">>();
    expectTypeOf(union.mapError((e) => [e])).toEqualTypeOf<AsyncResult<number, "x"[]>>();
    expectTypeOf(union.flatMap((n) => Result.ok(n))).toEqualTypeOf<Same>();
    expectTypeOf(union.andThen((n) => Result.ok(n))).toEqualTypeOf<Same>();
    expectTypeOf(union.thenWith((n) => () => n)).toEqualTypeOf<AsyncResult<number, "x" | Error>>();
    expectTypeOf(union.filter(Boolean, (n) => n)).toEqualTypeOf<AsyncResult<number, "x" | number>>();
    expectTypeOf(union.recover((e) => Result.ok(e.length))).toEqualTypeOf<AsyncResult<number, never>>();
    expectTypeOf(union.peek(String)).toEqualTypeOf<Same>();
    expectTypeOf(union.onSuccess(String)).toEqualTypeOf<Same>();
    expectTypeOf(union.onError(String)).toEqualTypeOf<Same>();
    expectTypeOf(union.finally(String)).toEqualTypeOf<Same>();
    expectTypeOf(union.match(Boolean, async (e) => e)).toEqualTypeOf<Promise<boolean | "x">>();
    expectTypeOf(union.fold(async (e) => e, Boolean)).toEqualTypeOf<Promise<boolean | "x">>();
    expectTypeOf(union.orElse(null)).toEqualTypeOf<Promise<number | null>>();
    expectTypeOf(union.orElseGet(async (e) => e)).toEqualTypeOf<Promise<number | "x">>();
    expectTypeOf(union.orElseThrow(RangeError)).toEqualTypeOf<Promise<number>>();
  });

  it("keep type parameters in generic code", () => {
    const lift = <T, U>(result: AsyncResult<T>, f: (value: T) => Promise<U>): AsyncResult<U> => result.map(f);
    const attempt = <T>(f: () => Promise<T>): AsyncResult<T> => AsyncResult.of(f);
    const bind = <T, U, E, F>(a: AsyncResult<T, E>, f: (value: T) => AsyncResult<U, F>): AsyncResult<U, E | F> => a.flatMap(f);
  });
});

describe("combining", () => {
  it("keeps tuples, arrays and records", () => {
    const later = Promise.resolve(allowed);
    expectTypeOf(AsyncResult.all([found, allowed, later])).toEqualTypeOf<
      AsyncResult<[number, string, string], NotFound | Denied>
    >();
    expectTypeOf(AsyncResult.all([1].map(() => found))).toEqualTypeOf<AsyncResult<number[], NotFound>>();
    type Both = { found: number; later: string };
    expectTypeOf(AsyncResult.all({ found, later })).toEqualTypeOf<AsyncResult<Both, NotFound | Denied>>();
    expectTypeOf(AsyncResult.validate([found, later])).toEqualTypeOf<AsyncResult<[number, string], (NotFound | Denied)[]>>();
    expectTypeOf(AsyncResult.validate({ found, later })).toEqualTypeOf<AsyncResult<Both, { found?: NotFound; later?: Denied }>>();
    expectTypeOf(AsyncResult.partition([found, later])).toEqualTypeOf<Promise<[(number | string)[], (NotFound | Denied)[]]>>();
  });

  it("keeps a tuple of 60", () => {
    const ten = [found, allowed, found, allowed, found, allowed, found, allowed, found, allowed] as const;
    type Ten = [number, string, number, string, number, string, number, string, number, string];
    const sixty = AsyncResult.all([...ten, ...ten, ...ten, ...ten, ...ten, ...ten]);
    expectTypeOf(sixty).toEqualTypeOf<AsyncResult<[...Ten, ...Ten, ...Ten, ...Ten, ...Ten, ...Ten], NotFound | Denied>>();
  });
});

describe("generators", () => {
  it("unite every yielded and returned error, tagged ones beside Error", () => {
    const result = AsyncResult.gen(async function* () {
      const n = yield* found;
      const text = yield* allowed;
      yield* AsyncResult.of(async () => 1);
      if (n < 0) return AsyncResult.error("negative");
      return text.repeat(n);
    });
    expectTypeOf(result).toEqualTypeOf<AsyncResult<string, NotFound | Denied | Error | "negative">>();
  });

  it("keep the parameters and this in fn", () => {
    const add = AsyncResult.fn(async function* (amount: number) {
      return amount + (yield* found);
    });
    expectTypeOf(add).toEqualTypeOf<(amount: number) => AsyncResult<number, NotFound>>();
    const method = AsyncResult.fn(async function* (this: { rate: number }) {
      return this.rate * (yield* found);
    });
    expectTypeOf(method).toEqualTypeOf<(this: { rate: number }) => AsyncResult<number, NotFound>>();
  });
});
