import { type AsyncLazy, Lazy } from "@mon/lazy";
import { expectTypeOf, it } from "vitest";

declare const flag: boolean;
const number = Lazy.of(() => 1);
const text = Lazy.of(() => "a");

it("infers the value, and checks the arguments of the supplier", () => {
  expectTypeOf(number).toEqualTypeOf<Lazy<number>>();
  expectTypeOf(Lazy.of<string | null>(() => null).call()).toEqualTypeOf<string | null>();
  expectTypeOf(Lazy.defer((n: number, unit: string) => n + unit, 1, "px")).toEqualTypeOf<Lazy<string>>();
  // @ts-expect-error The argument is missing.
  Lazy.defer((n: number) => n);
  // @ts-expect-error The argument has the wrong type.
  Lazy.defer((n: number) => n, "1");
});

it("has every method on an inferred union, and adds up the returns of a callback", () => {
  const union = flag ? number : text;
  expectTypeOf(union.map((value) => [value])).toEqualTypeOf<Lazy<(number | string)[]>>();
  expectTypeOf(union.apply(() => flag)).toEqualTypeOf<Lazy<number | string>>();
  expectTypeOf(union.flatMap((value) => (value ? number : text))).toEqualTypeOf<Lazy<number | string>>();
  // @ts-expect-error An AsyncLazy is no Lazy.
  number.flatMap(() => Lazy.async(() => 1));
});

it("is covariant, and works in generic code", () => {
  const wider: Lazy<number | string> = number;
  // @ts-expect-error The value may be any number.
  const narrower: Lazy<1> = number;
  const bind = <T, U>(lazy: Lazy<T>, f: (value: T) => Lazy<U>): Lazy<U> => lazy.apply(f).flatMap(f);
});

it("unwraps promises in Lazy.async and its map", () => {
  const lazy = Lazy.async(async () => 1);
  expectTypeOf(lazy).toEqualTypeOf<AsyncLazy<number>>();
  expectTypeOf(lazy.map(async (n) => [n]).value()).toEqualTypeOf<Promise<number[]>>();
  expectTypeOf((flag ? lazy : lazy.map(String)).map((value) => [value])).toEqualTypeOf<AsyncLazy<(number | string)[]>>();
  const wider: AsyncLazy<unknown> = lazy;
});
