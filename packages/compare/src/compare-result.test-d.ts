import { type Comparator, CompareResult, type Maybe } from "@mon/compare";
import { expectTypeOf, it } from "vitest";

interface User {
  name: string;
  age?: number;
}
declare const user: User | null;
declare const users: (User | null)[];
declare const age: number | undefined;

it("compares values of one kind, absent or not", () => {
  expectTypeOf(CompareResult.compare(1, 2)).toEqualTypeOf<CompareResult>();
  expectTypeOf(CompareResult.compare(age, null).get()).toEqualTypeOf<Maybe<number>>();
  CompareResult.compare(null, undefined);
  CompareResult.compare(true, false);
  CompareResult.compare(undefined, new Date());
  // @ts-expect-error: two kinds
  CompareResult.compare(1, "1");
  // @ts-expect-error: a user has no order
  CompareResult.compare(user, user);
});

it("hands the key a side that is present", () => {
  CompareResult.compare(user, undefined, (side) => {
    expectTypeOf(side).toEqualTypeOf<User>();
    return side.age;
  });
  // @ts-expect-error: an array has no order
  CompareResult.compare(user, user, (side) => [side.age]);
});

it("folds to the union of what the handlers return", () => {
  const result = CompareResult.compare(1, 2);
  expectTypeOf(
    result.fold(
      () => null,
      (order) => order,
    ),
  ).toEqualTypeOf<number | null>();
  expectTypeOf(
    result.fold(
      () => null,
      () => undefined,
      () => new Date(),
      (order) => order,
    ),
  ).toEqualTypeOf<number | Date | null | undefined>();
  // @ts-expect-error: two handlers or four
  result.fold(String, String, String);
});

it("infers a comparator's element from the array or the key", () => {
  users.sort(
    CompareResult.comparator((element) => {
      expectTypeOf(element).toEqualTypeOf<User>();
      return element.age;
    }),
  );
  [2, null, 1].sort(CompareResult.comparator(undefined, { empty: "first" }));
  expectTypeOf(CompareResult.comparator((element: User) => element.name)).toEqualTypeOf<Comparator<User>>();
  // @ts-expect-error: users need a key
  users.sort(CompareResult.comparator());
  // @ts-expect-error: first or last
  CompareResult.comparator(undefined, { empty: "middle" });
});
