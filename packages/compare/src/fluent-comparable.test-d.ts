import { CompareResult, FluentComparable } from "@mon/compare";
import { expectTypeOf, it } from "vitest";

declare class Price extends FluentComparable<Price> {
  cents: number;
  compareTo(other: Price): number;
}

it("compares with its own type only", () => {
  expectTypeOf(new Price().isLowerThan).toEqualTypeOf<(other: Price) => boolean>();
  CompareResult.compare(new Price(), new Price());
  // @ts-expect-error: a number is no Price
  new Price().isEqualTo(7);
});

it("demands compareTo", () => {
  // @ts-expect-error: compareTo is abstract
  class Unordered extends FluentComparable<Unordered> {}
});
