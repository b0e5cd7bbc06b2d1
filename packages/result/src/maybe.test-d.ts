import { type Maybe, Result } from "@mon/result";
import { expectTypeOf, it } from "vitest";

declare const count: Maybe<number>;
declare const nullable: Result<string | null, "late">;
declare const outside: Maybe<Result<number, "late">>;
declare const inside: Result<Maybe<number>, "late">;

it("converts between Maybe and Result", () => {
  expectTypeOf(Result.fromMaybe(count, () => new RangeError())).toEqualTypeOf<Result<number, RangeError>>();
  expectTypeOf(Result.toMaybe(nullable)).toEqualTypeOf<Maybe<string>>();
  expectTypeOf(Result.invert(outside)).toEqualTypeOf<Result<Maybe<number>, "late">>();
});

it("hands the whole Maybe to flatMapMaybe's callback", () => {
  const next = Result.flatMapMaybe(inside, (value) => (value.present ? Result.ok([value.value]) : Result.error("none")));
  expectTypeOf(next).toEqualTypeOf<Result<number[], "late" | "none">>();
});
