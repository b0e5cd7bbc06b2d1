import { Result } from "@mon/result";
import { expectTypeOf, it } from "vitest";

it("adds Error to what the callback returns", () => {
  expectTypeOf(Result.of(() => 1)).toEqualTypeOf<Result<number, Error>>();
  expectTypeOf(Result.of(() => 1)).toEqualTypeOf<Result<number>>();
});

it("refuses a promise, with a hint that names the async type", () => {
  // @ts-expect-error use AsyncResult
  Result.of(async () => 1);
  type Demanded = Parameters<typeof Result.of<Promise<number>>>[0];
  expectTypeOf<Demanded>().toEqualTypeOf<(() => Promise<number>) & "use AsyncResult">();
});

it("takes a callback that returns any, always throws or is generic", () => {
  expectTypeOf(Result.of(() => JSON.parse("1")).orElseThrow()).toBeAny();
  const thrown = Result.of(() => {
    throw new Error();
  });
  expectTypeOf(thrown).toEqualTypeOf<Result<never, Error>>();
  const attempt = <T>(f: () => T): Result<T> => Result.of(f);
});
