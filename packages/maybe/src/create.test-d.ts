import { Maybe } from "@mon/maybe";
import { expectTypeOf, it } from "vitest";

declare const flag: boolean;
declare const perhaps: string | null | undefined;
declare const items: (string | number | null)[];

it("infers the value of just, nothing and maybe", () => {
  expectTypeOf(Maybe.just(1)).toEqualTypeOf<Maybe<number>>();
  expectTypeOf(Maybe.nothing()).toEqualTypeOf<Maybe<never>>();
  expectTypeOf(Maybe.nothing<string>()).toEqualTypeOf<Maybe<string>>();
  expectTypeOf(Maybe.maybe(perhaps)).toEqualTypeOf<Maybe<string>>();
});

it("refuses a value that may be absent in just", () => {
  // @ts-expect-error it belongs in maybe
  Maybe.just(perhaps);
});

it("chains on a union of just and nothing", () => {
  expectTypeOf((flag ? Maybe.just(1) : Maybe.nothing()).map((n) => [n])).toEqualTypeOf<Maybe<number[]>>();
});

it("drops absent elements in findFirst, and narrows by a type guard", () => {
  expectTypeOf(Maybe.findFirst(items)).toEqualTypeOf<Maybe<string | number>>();
  expectTypeOf(Maybe.findFirst(items, (item): item is string => typeof item === "string")).toEqualTypeOf<Maybe<string>>();
});
