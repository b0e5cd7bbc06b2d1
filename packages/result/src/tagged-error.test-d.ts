import { Result, TaggedError } from "@mon/result";
import { expectTypeOf, it } from "vitest";

class NotFound extends TaggedError("NotFound")<{ id: string }> {}
class Denied extends TaggedError("Denied") {}
class Rejected<T> extends TaggedError("Rejected")<{ input: T }> {}
declare const flag: boolean;

it("types the tag and the fields", () => {
  const error = new NotFound({ id: "7", message: "no such user", cause: 1 });
  expectTypeOf(error._tag).toEqualTypeOf<"NotFound">();
  expectTypeOf(error.name).toEqualTypeOf<"NotFound">();
  expectTypeOf(error.id).toEqualTypeOf<string>();
  expectTypeOf(new Rejected({ input: 1 }).input).toEqualTypeOf<number>();
  // @ts-expect-error fields are read-only
  error.id = "8";
});

it("demands the fields only where there are some", () => {
  new Denied();
  new Denied({ message: "not yours" });
  // @ts-expect-error id is missing
  new NotFound();
  // @ts-expect-error id is a string
  new NotFound({ id: 7 });
});

it("refuses a field that the class sets itself", () => {
  // @ts-expect-error name is the tag
  class Taken extends TaggedError("Taken")<{ name: string }> {}
});

it("never merges into Error", () => {
  const next = Result.ok(1).flatMap((n) => {
    if (n < 0) return Result.error(new Error());
    return flag ? Result.error(new Denied()) : Result.error(new NotFound({ id: "7" }));
  });
  expectTypeOf(next).toEqualTypeOf<Result<never, Error | Denied | NotFound>>();
  expectTypeOf(next.recover("NotFound", (error) => Result.ok(error))).toEqualTypeOf<Result<NotFound, Error | Denied>>();
  expectTypeOf(next.recover(NotFound, (error) => Result.ok(error))).toEqualTypeOf<Result<NotFound, Error | Denied | NotFound>>();
});

it("is assignable to Error inside a Result", () => {
  const wider: Result<unknown, Error> = Result.error(new NotFound({ id: "7" }));
});
