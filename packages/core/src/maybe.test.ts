import assert from "node:assert";
import { inspect } from "node:util";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { monadLaws } from "../../../tooling/testing/laws.js";
import { asMaybe, isMaybe, type Maybe, maybe, NoSuchElementError } from "./index.js";

const nothing = maybe<number | undefined>(undefined);
const never = () => expect.unreachable();

monadLaws<Maybe<number>>("Maybe", {
  of: maybe,
  flatMap: (source, next) => source.flatMap(next),
  map: (source, transform) => source.map(transform),
  values: fc.option(fc.integer()).map(maybe),
});

describe("making one", () => {
  it("takes only null and undefined as absent, and shares one Nothing", () => {
    expect(maybe(null)).toBe(nothing);
    expect([0, "", false, NaN].map((value) => maybe(value).orElse("absent"))).toEqual([0, "", false, NaN]);
    expect([maybe(0).isJust(), maybe(0).isNothing(), nothing.isJust(), nothing.isNothing()]).toEqual([true, false, false, true]);
  });

  it("revives a plain shape and refuses anything else", () => {
    expect(asMaybe(JSON.parse(JSON.stringify(maybe(1))))).toEqual(maybe(1));
    expect(asMaybe(structuredClone(nothing))).toBe(nothing);
    class Attendance {
      present = true;
    }
    for (const other of [null, 1, {}, { present: "yes" }, new Attendance()]) expect(() => asMaybe(other)).toThrow(/a Maybe/);
  });

  it("is known by its brand, also from another copy", async () => {
    vi.resetModules();
    const other = await import("./index.js");
    expect(other.maybe).not.toBe(maybe);
    expect([other.maybe(1), other.maybe(null), { present: false }, null].map(isMaybe)).toEqual([true, true, false, false]);
    expect(maybe(1).flatMap(other.maybe).orElse(0)).toBe(1);
  });
});

describe("steps", () => {
  it("stay Just after map returns null, but not after mapNullable does", () => {
    expect({ ...maybe(1).map(() => null) }).toEqual({ present: true, value: null });
    expect(maybe(1).mapNullable(() => null)).toBe(nothing);
    expect(maybe(1).mapNullable(() => 0)).toEqual(maybe(0));
  });

  it("are skipped on Nothing", () => {
    expect(nothing.map(never).mapNullable(never).flatMap(never).filter(never).peek(never)).toBe(nothing);
  });

  it("keep a value in filter only where the predicate holds", () => {
    expect([1, 2].map((n) => maybe(n).filter((value) => value > 1))).toEqual([nothing, maybe(2)]);
  });

  it("take a plain shape in flatMap and or, and name anything else", () => {
    expect(maybe(1).flatMap(() => ({ present: true, value: 2 }))).toEqual(maybe(2));
    expect(nothing.or(() => ({ present: true, value: 2 }))).toEqual(maybe(2));
    expect(maybe(1).or(never)).toEqual(maybe(1));
    expect(() => maybe(1).flatMap(() => 2 as never)).toThrow("Maybe.flatMap: expected a Maybe, got 2");
  });

  it("return the receiver after a side effect", () => {
    const effect = vi.fn();
    const one = maybe(1);
    expect(one.peek(effect).ifNothing(never)).toBe(one);
    expect(nothing.ifNothing(effect)).toBe(nothing);
    expect(effect.mock.calls).toEqual([[1], []]);
  });

  it("let a throw reach the caller", () => {
    expect(() => maybe("{").map(JSON.parse)).toThrow(SyntaxError);
  });
});

describe("leaving", () => {
  it("returns the value of the handler for the variant", () => {
    expect([maybe(1).match(String, never), nothing.match(never, () => "none")]).toEqual(["1", "none"]);
    expect([maybe(1).matchValue(String, never), nothing.matchValue(never, () => "none")]).toEqual(["1", "none"]);
  });

  it("falls back only for Nothing", () => {
    expect([maybe(0).orElse(7), maybe(0).orElseGet(never), maybe(0).orElseThrow(never), maybe(0).toOptional()]).toEqual([
      0, 0, 0, 0,
    ]);
    expect([nothing.orElse(7), nothing.orElseGet(() => 7), nothing.toOptional()]).toEqual([7, 7, undefined]);
  });

  it("throws a NoSuchElementError, or what makeError returns", () => {
    expect(() => nothing.orElseThrow()).toThrow(NoSuchElementError);
    expect(() => nothing.orElseThrow(() => new RangeError())).toThrow(RangeError);
  });

  it("iterates over one element or none, as often as asked", () => {
    const one = maybe(1);
    expect([...one, ...one, ...one.stream(), ...nothing, ...nothing.stream()]).toEqual([1, 1, 1]);
  });

  it("can be awaited unchanged", async () => {
    const one = maybe(1);
    expect(await one).toBe(one);
  });
});

describe("as a value", () => {
  it("prints its variant and what it holds", () => {
    expect([inspect(maybe(1)), inspect(nothing)]).toEqual(["Just { present: true, value: 1 }", "Nothing { present: false }"]);
  });

  it("compares by content", () => {
    expect(maybe([1])).toEqual(maybe([1]));
    assert.deepStrictEqual(maybe([1]), maybe([1]));
    for (const other of [maybe(2), nothing]) {
      expect(maybe(1)).not.toEqual(other);
      assert.notDeepStrictEqual(maybe(1), other);
    }
  });
});
