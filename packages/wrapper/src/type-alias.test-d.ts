import { TypeAlias } from "@mon/wrapper";
import { expectTypeOf, it } from "vitest";

class StudentId extends TypeAlias<number, "StudentId"> {}
class CourseId extends TypeAlias<number, "CourseId"> {}
class Birthday extends TypeAlias<Date, "Birthday"> {}
declare const either: StudentId | Birthday;

it("refuses another alias and the bare value", () => {
  // @ts-expect-error: another tag
  const course: CourseId = new StudentId(7);
  // @ts-expect-error: not an alias
  const student: StudentId = 7;
  // @ts-expect-error: a student's id is a number
  new StudentId("7");
});

it("types what its methods return", () => {
  expectTypeOf(new StudentId(7).getValue()).toEqualTypeOf<number>();
  expectTypeOf(new StudentId(7).map((id) => [id])).toEqualTypeOf<number[]>();
  expectTypeOf(new StudentId(7).flatMap((id) => new CourseId(id))).toEqualTypeOf<CourseId>();
  expectTypeOf(new StudentId(7).toJSON()).toEqualTypeOf<number>();
  expectTypeOf(new Birthday(new Date()).toJSON()).toEqualTypeOf<string>();
  // @ts-expect-error: flatMap needs an alias
  new StudentId(7).flatMap((id) => id);
});

it("is callable on a union, in generic code and in a subclass", () => {
  expectTypeOf(either.map((value) => value)).toEqualTypeOf<number | Date>();
  const unwrap = <T>(alias: TypeAlias<T, string>): T => alias.map((value) => value);
  expectTypeOf(unwrap(new StudentId(7))).toEqualTypeOf<number>();
  class Price extends TypeAlias<number, "Price"> {
    doubled(): Price {
      return this.flatMap((cents) => new Price(cents * 2));
    }
  }
});

it("is covariant", () => {
  const widen = (alias: TypeAlias<7, "Seven">): TypeAlias<number, string> => alias;
});
