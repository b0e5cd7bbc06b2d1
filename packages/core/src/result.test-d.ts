import {
  asResult,
  type Err,
  error,
  isResult,
  type Maybe,
  type NoSuchElementError,
  type Ok,
  ok,
  type Result,
  type Tagged,
} from "@mon/core";
import { describe, expectTypeOf, it } from "vitest";

interface NotFound extends Tagged<"NotFound"> {
  readonly id: string;
}
interface Denied extends Tagged<"Denied"> {
  readonly role: string;
}
declare const NotFound: new () => NotFound;
declare const flag: boolean;
declare const text: string;
declare const found: Result<number, NotFound>;
declare const allowed: Result<string, Denied>;
declare const both: Result<number, NotFound | Denied>;
declare const missing: NoSuchElementError;

describe("narrowing", () => {
  it("hides the value and the error until the variant is known", () => {
    // @ts-expect-error it may be an error
    found.value;
    // @ts-expect-error it may be a value
    found.error;
  });

  it("narrows both branches by ok, isOkay and isError", () => {
    if (found.ok) expectTypeOf(found).toEqualTypeOf<Ok<number>>();
    else expectTypeOf(found).toEqualTypeOf<Err<NotFound>>();
    if (found.isOkay()) expectTypeOf(found).toEqualTypeOf<Ok<number>>();
    else expectTypeOf(found).toEqualTypeOf<Err<NotFound>>();
    if (found.isError()) expectTypeOf(found).toEqualTypeOf<Err<NotFound>>();
    else expectTypeOf(found).toEqualTypeOf<Ok<number>>();
  });

  it("narrows an unknown value by isResult", () => {
    const value: unknown = found;
    if (isResult(value)) expectTypeOf(value).toEqualTypeOf<Result<unknown, unknown>>();
  });
});

describe("the error type", () => {
  it("keeps a literal", () => {
    expectTypeOf(error("late")).toEqualTypeOf<Result<never, "late">>();
    expectTypeOf(ok(1)).toEqualTypeOf<Result<number, never>>();
    expectTypeOf(ok()).toEqualTypeOf<Result<void, never>>();
  });

  it("fits a declared error type that is mutable", () => {
    const list: Result<number, string[]> = error(["late"]);
    const record: Result<number, { reasons: string[] }> = error({ reasons: ["late"] });
    const chained: Result<number, { reasons: string[] }> = record.flatMap(() => error({ reasons: ["late"] }));
  });

  it("adds up in flatMap", () => {
    expectTypeOf(found.flatMap(() => allowed)).toEqualTypeOf<Result<string, NotFound | Denied>>();
    expectTypeOf(found.andThen(() => allowed)).toEqualTypeOf<Result<string, NotFound | Denied>>();
  });

  it("gains Error only in the steps that capture", () => {
    expectTypeOf(found.mapValue(String)).toEqualTypeOf<Result<string, NotFound>>();
    expectTypeOf(found.map(String)).toEqualTypeOf<Result<string, NotFound | Error>>();
    expectTypeOf(found.andThen(() => () => text)).toEqualTypeOf<Result<string, NotFound | Error>>();
    expectTypeOf(found.thenWith(() => () => text)).toEqualTypeOf<Result<number, NotFound | Error>>();
    expectTypeOf(found.reduce(allowed, (n, s) => s.repeat(n))).toEqualTypeOf<Result<string, NotFound | Denied | Error>>();
    expectTypeOf(found.andThen(() => (text ? allowed : () => flag))).toEqualTypeOf<
      Result<string | boolean, NotFound | Denied | Error>
    >();
  });

  it("keeps one of mon's errors beside Error", () => {
    const next = ok(1).flatMap(() => (flag ? error(missing) : error(new Error())));
    expectTypeOf(next).toEqualTypeOf<Result<never, NoSuchElementError | Error>>();
  });
});

describe("inferred unions", () => {
  it("offer every method", () => {
    const union = flag ? ok(1) : error("x");
    type Same = Result<number, "x">;
    expectTypeOf(union.isOkay() || union.isError()).toEqualTypeOf<boolean>();
    expectTypeOf(union.map((n) => [n])).toEqualTypeOf<Result<number[], "x" | Error>>();
    expectTypeOf(union.mapValue((n) => [n])).toEqualTypeOf<Result<number[], "x">>();
    expectTypeOf(union.mapError((e) => [e])).toEqualTypeOf<Result<number, "x"[]>>();
    expectTypeOf(union.flatMap((n) => ok(n)).andThen((n) => ok(n))).toEqualTypeOf<Same>();
    expectTypeOf(union.thenWith((n) => () => n)).toEqualTypeOf<Result<number, "x" | Error>>();
    expectTypeOf(union.filter(Boolean, (n) => n)).toEqualTypeOf<Result<number, "x" | number>>();
    expectTypeOf(union.recover((e) => ok(e.length))).toEqualTypeOf<Result<number, never>>();
    expectTypeOf(union.peek(String)).toEqualTypeOf<Same>();
    expectTypeOf(union.onSuccess(String)).toEqualTypeOf<Same>();
    expectTypeOf(union.onError(String)).toEqualTypeOf<Same>();
    expectTypeOf(union.onErrorThrow((e) => new Error(e))).toEqualTypeOf<Same>();
    expectTypeOf(union.maybe((n) => n > 0)).toEqualTypeOf<Result<Maybe<number>, "x">>();
    expectTypeOf(union.reduce(union, (a, b) => a + b)).toEqualTypeOf<Result<number, "x" | Error>>();
    expectTypeOf(union.match(Boolean, (e) => e)).toEqualTypeOf<boolean | "x">();
    expectTypeOf(union.fold((e) => e, Boolean)).toEqualTypeOf<boolean | "x">();
    expectTypeOf(union.orElse(null)).toEqualTypeOf<number | null>();
    expectTypeOf(union.orElseGet((e) => e)).toEqualTypeOf<number | "x">();
    expectTypeOf(union.orElseThrow()).toEqualTypeOf<number>();
    expectTypeOf(union.orElseThrow(RangeError)).toEqualTypeOf<number>();
    expectTypeOf(union.orElseThrow((e) => new Error(e))).toEqualTypeOf<number>();
    expectTypeOf(union.orElseThrowUnchecked()).toEqualTypeOf<number>();
  });

  it("gather the values and errors of several returns", () => {
    function classify(n: number) {
      if (n < 0) return error("negative");
      if (n > 9) return allowed;
      return ok(n);
    }
    expectTypeOf(classify(1).mapValue((value) => value)).toEqualTypeOf<Result<string | number, "negative" | Denied>>();
    expectTypeOf(found.flatMap(classify)).toEqualTypeOf<Result<string | number, NotFound | "negative" | Denied>>();
  });
});

describe("matchers", () => {
  it("hand a tag's error to the callback and remove it from the type", () => {
    expectTypeOf(both.recover("NotFound", (e) => ok([e]))).toEqualTypeOf<Result<number | NotFound[], Denied>>();
    const wide = both.map((n) => n);
    expectTypeOf(wide.recover("NotFound", (e) => ok([e]))).toEqualTypeOf<Result<number | NotFound[], Denied | Error>>();
    expectTypeOf(wide.recover("RangeError", (e) => ok([e]))).toEqualTypeOf<Result<number | Error[], NotFound | Denied | Error>>();
  });

  it("remove nothing for a tag that is only known to be a string", () => {
    expectTypeOf(both.recover(text, (e) => ok([e]))).toEqualTypeOf<Result<number | (NotFound | Denied)[], NotFound | Denied>>();
  });

  it("narrow the argument by a class or a type guard, and remove nothing", () => {
    type Narrowed = Result<number | NotFound[], NotFound | Denied>;
    expectTypeOf(both.recover(NotFound, (e) => ok([e]))).toEqualTypeOf<Narrowed>();
    const guarded = both.recover(
      (e): e is NotFound => e._tag === "NotFound",
      (e) => ok([e]),
    );
    expectTypeOf(guarded).toEqualTypeOf<Narrowed>();
  });

  it("type the argument of an inline predicate", () => {
    both.onError(
      (e) => expectTypeOf(e).toEqualTypeOf<NotFound | Denied>(),
      (e) => expectTypeOf(e).toEqualTypeOf<NotFound | Denied>(),
    );
  });

  it("narrow in onError and onErrorThrow too", () => {
    both.onError("Denied", (e) => expectTypeOf(e).toEqualTypeOf<Denied>());
    both.onErrorThrow(RangeError, (e) => expectTypeOf(e).toEqualTypeOf<RangeError>());
    both.onError(Error, (e) => expectTypeOf(e).toEqualTypeOf<Error>());
  });
});

describe("callbacks", () => {
  it("narrow by a type guard in filter and maybe", () => {
    const mixed = ok<string | number | null>(1);
    const isText = (value: unknown): value is string => typeof value === "string";
    expectTypeOf(mixed.filter(isText, () => missing)).toEqualTypeOf<Result<string, NoSuchElementError>>();
    expectTypeOf(mixed.maybe(isText)).toEqualTypeOf<Result<Maybe<string>, never>>();
    expectTypeOf(mixed.maybe(() => flag)).toEqualTypeOf<Result<Maybe<string | number>, never>>();
  });

  it("cannot return a promise in a step that captures", () => {
    // @ts-expect-error use AsyncResult
    found.map(async (n) => n);
    // @ts-expect-error use AsyncResult
    found.map((n) => (flag ? n : Promise.resolve(n)));
    // @ts-expect-error use AsyncResult
    found.andThen((n) => async () => n);
    // @ts-expect-error use AsyncResult
    found.thenWith((n) => async () => n);
    // @ts-expect-error use AsyncResult
    found.reduce(found, async (a, b) => a + b);
    // @ts-expect-error a promise is no Result
    found.flatMap(async (n) => ok(n));
  });

  it("can return any, throw always, or be generic", () => {
    expectTypeOf(found.map(() => JSON.parse(text)).orElseThrow()).toBeAny();
    const thrown = found.map(() => {
      throw new Error();
    });
    expectTypeOf(thrown).toEqualTypeOf<Result<never, NotFound | Error>>();
    const lift = <T, U>(result: Result<T>, f: (value: T) => U): Result<U> => result.map(f);
    const bind = <T, U, E, F>(result: Result<T, E>, f: (value: T) => Result<U, F>): Result<U, E | F> => result.flatMap(f);
  });
});

describe("assignment", () => {
  it("is covariant in the value and in the error", () => {
    const wider: Result<string | number, Error> = found;
    // @ts-expect-error it may be Denied
    const narrower: Result<number, NotFound> = both;
  });

  it("types a revived shape by what it is given, or by its type arguments", () => {
    expectTypeOf(asResult({ ok: true, value: 1 })).toEqualTypeOf<Result<number, never>>();
    expectTypeOf(asResult(JSON.parse(text))).toEqualTypeOf<Result<unknown, unknown>>();
    expectTypeOf(asResult<number, Denied>(JSON.parse(text))).toEqualTypeOf<Result<number, Denied>>();
  });
});
