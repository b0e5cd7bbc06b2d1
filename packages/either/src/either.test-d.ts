import { Either, type Maybe, type Result } from "@mon/either";
import { expectTypeOf, it } from "vitest";

declare const flag: boolean;
declare const either: Either<string, number>;

it("infers one side and leaves the other empty", () => {
  expectTypeOf(Either.left("a")).toEqualTypeOf<Either<string, never>>();
  expectTypeOf(Either.right(1)).toEqualTypeOf<Either<never, number>>();
  const literal: Either<"late", number> = Either.left("late");
});

it("narrows the value in both branches", () => {
  expectTypeOf(either.value).toEqualTypeOf<string | number>();
  if (either.side === "left") expectTypeOf(either.value).toEqualTypeOf<string>();
  else expectTypeOf(either.value).toEqualTypeOf<number>();
  if (either.isLeft()) expectTypeOf(either.value).toEqualTypeOf<string>();
  else expectTypeOf(either.value).toEqualTypeOf<number>();
  if (either.isRight()) expectTypeOf(either.value).toEqualTypeOf<number>();
  else expectTypeOf(either.value).toEqualTypeOf<string>();
});

it("changes only the side that is mapped", () => {
  expectTypeOf(either.map((n) => n > 0)).toEqualTypeOf<Either<string, boolean>>();
  expectTypeOf(either.mapLeft((text) => [text])).toEqualTypeOf<Either<string[], number>>();
  expectTypeOf(either.swap()).toEqualTypeOf<Either<number, string>>();
});

it("adds up the types of the side that flatMap passes over", () => {
  const next = either.flatMap((n) => (n > 0 ? Either.right([n]) : Either.left(new Date())));
  expectTypeOf(next).toEqualTypeOf<Either<string | Date, number[]>>();
  expectTypeOf(either.flatMapLeft(() => Either.right(flag))).toEqualTypeOf<Either<never, number | boolean>>();
  // @ts-expect-error The callback must return an Either.
  either.flatMap((n) => n);
});

it("has every method on an inferred union", () => {
  const union = flag ? Either.left("a") : Either.right(1);
  expectTypeOf(union.mapRight((n) => [n])).toEqualTypeOf<Either<string, number[]>>();
  expectTypeOf(union.flatMapRight(Either.right)).toEqualTypeOf<Either<string, number>>();
  expectTypeOf(union.fold(Array.of<string>, (n) => n)).toEqualTypeOf<string[] | number>();
  expectTypeOf(union.getLeft()).toEqualTypeOf<Maybe<string>>();
  expectTypeOf(union.toResult()).toEqualTypeOf<Result<number, string>>();
  expectTypeOf(Either.fromResult(union.toResult())).toEqualTypeOf<Either<string, number>>();
});

it("drops absent values from a Maybe", () => {
  expectTypeOf(Either.right<number | null>(null).getRight()).toEqualTypeOf<Maybe<number>>();
});

it("is covariant, and works in generic code", () => {
  const wider: Either<string | Date, unknown> = either;
  // @ts-expect-error The left type is too narrow.
  const narrower: Either<"a", number> = either;
  const bind = <L, A, B>(first: Either<L, A>, f: (value: A) => Either<L, B>): Either<L, B> => first.flatMap(f);
});
