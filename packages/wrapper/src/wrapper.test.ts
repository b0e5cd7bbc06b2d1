import assert from "node:assert";
import { inspect } from "node:util";
import { describe, expect, it } from "vitest";
import { Wrapper } from "./index.js";

describe("a Wrapper", () => {
  it.each(["555", 0, null, () => 1])("gives back %s as it was given", (value) => {
    expect(Wrapper.of(value).value()).toBe(value);
  });

  it("compares by content", () => {
    assert.deepStrictEqual(Wrapper.of("555"), Wrapper.of("555"));
    expect(Wrapper.of("555")).not.toEqual(Wrapper.of("556"));
  });

  it("is ordered by < as its value is", () => {
    expect([Wrapper.of(9) < Wrapper.of(10), Wrapper.of(9) >= Wrapper.of(10)]).toEqual([true, false]);
  });

  it("prints what it holds", () => {
    expect(inspect(Wrapper.of("555"))).toBe("Wrapper { item: '555' }");
  });
});
