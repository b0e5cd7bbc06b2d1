import { MergedList } from "@mon/list";
import { expectTypeOf, it } from "vitest";

declare const numbers: readonly number[];
declare const texts: string[];

it("infers the union of its arrays' elements", () => {
  expectTypeOf(MergedList.of(numbers, [1])).toEqualTypeOf<MergedList<number>>();
  expectTypeOf(MergedList.of(numbers, texts)).toEqualTypeOf<MergedList<number | string>>();
  expectTypeOf(MergedList.from([numbers, texts])).toEqualTypeOf<MergedList<number | string>>();
  expectTypeOf(MergedList.from(new Set([texts]))).toEqualTypeOf<MergedList<string>>();
  expectTypeOf(MergedList.of<string>()).toEqualTypeOf<MergedList<string>>();
  // @ts-expect-error A Set is no array.
  MergedList.of(new Set([1]));
});

it("may give undefined from at, and never from get", () => {
  const list = MergedList.of(numbers);
  expectTypeOf(list.at(0)).toEqualTypeOf<number | undefined>();
  expectTypeOf(list.get(0)).toEqualTypeOf<number>();
  expectTypeOf(list.slice()).toEqualTypeOf<number[]>();
  const wider: MergedList<unknown> = list;
});
