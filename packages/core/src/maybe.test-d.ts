import { asMaybe, isMaybe, type Just, type Maybe, maybe, type Nothing } from "@mon/core";
import { describe, expectTypeOf, it } from "vitest";

declare const flag: boolean;
declare const count: Maybe<number>;
declare const label: Maybe<string>;
declare const mixed: Maybe<string | number>;
declare const perhaps: string | null | undefined;

describe("narrowing", () => {
  it("hides the value until the variant is known", () => {
    // @ts-expect-error it may be Nothing
    count.value;
  });

  it("narrows both branches by present, isJust and isNothing", () => {
    if (count.present) expectTypeOf(count).toEqualTypeOf<Just<number>>();
    else expectTypeOf(count).toEqualTypeOf<Nothing>();
    if (count.isJust()) expectTypeOf(count).toEqualTypeOf<Just<number>>();
    else expectTypeOf(count).toEqualTypeOf<Nothing>();
    if (count.isNothing()) expectTypeOf(count).toEqualTypeOf<Nothing>();
    else expectTypeOf(count).toEqualTypeOf<Just<number>>();
  });

  it("narrows an unknown value by isMaybe", () => {
    const value: unknown = count;
    if (isMaybe(value)) expectTypeOf(value).toEqualTypeOf<Maybe<unknown>>();
  });
});

describe("inference", () => {
  it("drops null and undefined in maybe and mapNullable, but not in map", () => {
    expectTypeOf(maybe(perhaps)).toEqualTypeOf<Maybe<string>>();
    expectTypeOf(count.mapNullable(() => perhaps)).toEqualTypeOf<Maybe<string>>();
    expectTypeOf(count.map(() => perhaps)).toEqualTypeOf<Maybe<string | null | undefined>>();
  });

  it("narrows by a type guard in filter", () => {
    expectTypeOf(mixed.filter((value): value is string => typeof value === "string")).toEqualTypeOf<Maybe<string>>();
    expectTypeOf(mixed.filter((value) => value !== 0)).toEqualTypeOf<Maybe<string | number>>();
  });

  it("unites the values of a callback with several returns", () => {
    const next = count.flatMap((n) => {
      if (n < 0) return maybe(undefined);
      if (n === 0) return label;
      return maybe(n);
    });
    expectTypeOf(next).toEqualTypeOf<Maybe<string | number>>();
  });

  it("offers every method on an inferred union", () => {
    const union = flag ? count : label;
    type Either = string | number;
    expectTypeOf(union.isJust() || union.isNothing()).toEqualTypeOf<boolean>();
    expectTypeOf(union.map((value) => [value])).toEqualTypeOf<Maybe<Either[]>>();
    expectTypeOf(union.mapNullable((value) => value)).toEqualTypeOf<Maybe<Either>>();
    expectTypeOf(union.flatMap((value) => maybe(value))).toEqualTypeOf<Maybe<Either>>();
    expectTypeOf(union.filter(Boolean).peek(String).ifNothing(String)).toEqualTypeOf<Maybe<Either>>();
    expectTypeOf(union.match(String, () => null)).toEqualTypeOf<string | null>();
    expectTypeOf(union.matchValue(String, () => null)).toEqualTypeOf<string | null>();
    expectTypeOf(union.or(() => maybe(flag))).toEqualTypeOf<Maybe<Either | boolean>>();
    expectTypeOf(union.orElse(null)).toEqualTypeOf<Either | null>();
    expectTypeOf(union.orElseGet(() => flag)).toEqualTypeOf<Either | boolean>();
    expectTypeOf(union.orElseThrow()).toEqualTypeOf<Either>();
    expectTypeOf(union.toOptional()).toEqualTypeOf<Either | undefined>();
    expectTypeOf([...union.stream()]).toEqualTypeOf<Either[]>();
    expectTypeOf([...union]).toEqualTypeOf<Either[]>();
  });

  it("keeps type parameters in generic code", () => {
    const lift = <T, U>(source: Maybe<T>, f: (value: T) => U): Maybe<U> => source.map(f);
    expectTypeOf(lift(count, String)).toEqualTypeOf<Maybe<string>>();
  });

  it("types a revived shape by what it is given, or by its type argument", () => {
    expectTypeOf(asMaybe({ present: true, value: 1 })).toEqualTypeOf<Maybe<number>>();
    expectTypeOf(asMaybe(JSON.parse("{}"))).toEqualTypeOf<Maybe<unknown>>();
    expectTypeOf(asMaybe<string>(JSON.parse("{}"))).toEqualTypeOf<Maybe<string>>();
  });

  it("is covariant", () => {
    const wider: Maybe<string | number> = count;
    // @ts-expect-error it may hold a string
    const narrower: Maybe<number> = mixed;
  });

  it("refuses a flatMap callback that returns no Maybe", () => {
    // @ts-expect-error a bare value belongs in map
    count.flatMap((n) => n + 1);
  });
});
