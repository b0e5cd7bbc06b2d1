import { type AsyncResult, errorOrThrow, Result, TaggedError } from "@mon/result";
import { expectTypeOf, it } from "vitest";

class NotFound extends TaggedError("NotFound")<{ id: string }> {}
declare const flag: boolean;
declare const found: Result<number, NotFound | Error>;
declare const later: AsyncResult<number, NotFound>;

it("gives the error type, of an inferred union too", () => {
  expectTypeOf(Result.errorOrThrow(found)).toEqualTypeOf<NotFound | Error>();
  expectTypeOf(errorOrThrow(flag ? Result.ok(1) : Result.error("late"))).toEqualTypeOf<"late">();
  <T, E>(result: Result<T, E>): E => errorOrThrow(result);
});

it("refuses a Result that has not arrived", () => {
  // @ts-expect-error it must be awaited
  errorOrThrow(later);
});
