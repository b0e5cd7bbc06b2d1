import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { CompareResult, FluentComparable } from "./index.js";

class Price extends FluentComparable<Price> {
  constructor(readonly cents: number) {
    super();
  }
  compareTo(other: Price) {
    return this.cents - other.cents;
  }
}

describe("a FluentComparable", () => {
  it("agrees with the five operators", () => {
    fc.assert(
      fc.property(fc.nat(3), fc.nat(3), (a, b) => {
        const [left, right] = [new Price(a), new Price(b)];
        expect(left.isGreaterThan(right)).toBe(a > b);
        expect(left.isGreaterOrEqualTo(right)).toBe(a >= b);
        expect(left.isEqualTo(right)).toBe(a === b);
        expect(left.isLowerOrEqualTo(right)).toBe(a <= b);
        expect(left.isLowerThan(right)).toBe(a < b);
      }),
    );
  });

  it("can be sorted by a comparator", () => {
    expect([new Price(10), new Price(9)].sort(CompareResult.comparator())).toEqual([new Price(9), new Price(10)]);
  });

  it("refuses a compareTo that returns NaN", () => {
    expect(() => new Price(NaN).isLowerThan(new Price(1))).toThrow(TypeError);
  });
});
