import { matchError, type PlainError, type PlainResult, Result, TaggedError } from "@mon/result";
import { expectTypeOf, it } from "vitest";

class NotFound extends TaggedError("NotFound")<{ id: string; at: Date; reasons: Error[] }> {
  explain() {
    return this.id;
  }
}
declare const foreign: Result<Date, Error & { secret: string }>;
declare const found: Result<number, NotFound>;

it("leaves the value and plain errors as they are, and hides the fields of a foreign Error", () => {
  expectTypeOf(Result.toPlain(Result.error("late"))).toEqualTypeOf<PlainResult<never, "late">>();
  expectTypeOf(Result.toPlain(foreign)).toEqualTypeOf<PlainResult<Date, PlainError>>();
});

it("keeps a tagged error's fields through from, but not its methods or stack", () => {
  Result.from(Result.toPlain(found)).onError((error) => {
    expectTypeOf(matchError(error, { NotFound: (e) => e.at })).toEqualTypeOf<Date>();
    expectTypeOf(error.reasons).toEqualTypeOf<PlainError[]>();
    expectTypeOf<keyof typeof error>().toEqualTypeOf<"_tag" | "name" | "message" | "cause" | "id" | "at" | "reasons">();
  });
});
