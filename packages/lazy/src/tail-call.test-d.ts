import { TailCall } from "@mon/lazy";
import { expectTypeOf, it } from "vitest";

declare const flag: boolean;
const either = () => (flag ? TailCall.complete(1) : TailCall.complete("a"));

it("infers the outcome, and adds up the returns of a callback", () => {
  expectTypeOf(TailCall.next(() => TailCall.complete(1)).execute()).toEqualTypeOf<number>();
  expectTypeOf(TailCall.next(either)).toEqualTypeOf<TailCall<number | string>>();
  expectTypeOf(either().flatMap(either)).toEqualTypeOf<TailCall<number | string>>();
  expectTypeOf(either().map((value) => [value])).toEqualTypeOf<TailCall<(number | string)[]>>();
  // @ts-expect-error The callback must return a TailCall.
  TailCall.next(() => 1);
});

it("takes literals and tuples from the declared return type", () => {
  const pair = (): TailCall<["even", number]> => TailCall.next(() => TailCall.complete(["even", 0]));
  const swapped = (): TailCall<[number, "even"]> => pair().flatMap(([name, n]) => TailCall.complete([n, name]));
});

it("is covariant", () => {
  const wider: TailCall<number | string> = TailCall.complete(1);
  // @ts-expect-error The outcome may be a string.
  const narrower: TailCall<number> = wider;
});
