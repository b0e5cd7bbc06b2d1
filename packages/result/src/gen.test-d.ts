import { Result, TaggedError } from "@mon/result";
import { expectTypeOf, it } from "vitest";

class NotFound extends TaggedError("NotFound")<{ id: string }> {}
class Denied extends TaggedError("Denied") {}
declare const flag: boolean;
declare const found: Result<number, NotFound>;
declare const plain: Result<string, Error>;

it("unites every yielded and returned error", () => {
  const result = Result.gen(function* () {
    const n = yield* found;
    expectTypeOf(n).toEqualTypeOf<number>();
    if (n < 0) yield* Result.error("negative");
    if (n > 9) return Result.error(new Denied());
    return flag ? Result.ok([n]) : n;
  });
  expectTypeOf(result).toEqualTypeOf<Result<number | number[], NotFound | "negative" | Denied>>();
});

it("keeps a tagged error beside a plain Error", () => {
  const result = Result.gen(function* () {
    yield* Result.error(new Denied());
    return (yield* plain).repeat(yield* found);
  });
  expectTypeOf(result).toEqualTypeOf<Result<string, Denied | NotFound | Error>>();
});

it("leaves a payload with an ok field, any and void as they are", () => {
  const payload = Result.gen(function* () {
    return { ok: true as const, value: yield* found };
  });
  expectTypeOf(payload).toEqualTypeOf<Result<{ ok: true; value: number }, NotFound>>();
  const parsed = Result.gen(function* () {
    return JSON.parse(String(yield* found));
  });
  expectTypeOf(parsed.orElseThrow()).toBeAny();
  parsed.onError((error) => expectTypeOf(error).toEqualTypeOf<NotFound>());
  const nothing = Result.gen(function* () {
    yield* found;
  });
  expectTypeOf(nothing).toEqualTypeOf<Result<void, NotFound>>();
});

it("keeps the parameters and this in fn", () => {
  const add = Result.fn(function* (amount: number, label?: string) {
    return amount + (yield* found) + Number(label);
  });
  expectTypeOf(add).toEqualTypeOf<(amount: number, label?: string) => Result<number, NotFound>>();
  const method = Result.fn(function* (this: { rate: number }) {
    return this.rate * (yield* found);
  });
  expectTypeOf(method).toEqualTypeOf<(this: { rate: number }) => Result<number, NotFound>>();
});

it("keeps type parameters where generic code returns Result.ok", () => {
  const twice = <T, E>(result: Result<T, E>): Result<T[], E> =>
    Result.gen(function* () {
      return Result.ok([yield* result, yield* result]);
    });
  const same = Result.fn(function* <T, E>(result: Result<T, E>) {
    return Result.ok(yield* result);
  });
  expectTypeOf(same(found)).toEqualTypeOf<Result<number, NotFound>>();
});

it("refuses a yield with no star, and an async generator", () => {
  const starless = function* () {
    yield found;
  };
  const asynchronous = async function* () {
    yield* found;
  };
  // @ts-expect-error it needs yield*
  Result.gen(starless);
  // @ts-expect-error use AsyncResult.gen
  Result.gen(asynchronous);
});
