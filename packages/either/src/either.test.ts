import { createRequire } from "node:module";
import assert from "node:assert";
import { inspect } from "node:util";
import { error, maybe, ok } from "@mon/core";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { monadLaws } from "../../../tooling/testing/laws.js";
import { Either } from "./index.js";

const { left, right } = Either;
const OtherEither: typeof Either = createRequire(import.meta.url)("@mon/either").Either;
const eithers = fc.oneof(fc.integer().map(left), fc.integer().map(right));
const double = (n: number) => n * 2;
const fail = () => {
  throw new RangeError("from the callback");
};

monadLaws<Either<number, number>>("Either, on the right,", {
  of: right,
  flatMap: (either, next) => either.flatMap(next),
  map: (either, transform) => either.map(transform),
  values: eithers,
});

monadLaws<Either<number, number>>("Either, on the left,", {
  of: left,
  flatMap: (either, next) => either.flatMapLeft(next),
  map: (either, transform) => either.mapLeft(transform),
  values: eithers,
});

describe("Either", () => {
  it("has a side and a value as its only own properties", () => {
    expect({ ...left(1) }).toStrictEqual({ side: "left", value: 1 });
    expect(JSON.stringify(right("a"))).toBe('{"side":"right","value":"a"}');
    expect([left(1).isLeft(), left(1).isRight(), right(1).isLeft(), right(1).isRight()]).toEqual([true, false, false, true]);
  });

  it.each(["match", "fold"] as const)("%s takes the left handler first", (name) => {
    expect(left(2)[name](double, fail)).toBe(4);
    expect(right(3)[name](fail, double)).toBe(6);
  });

  it("maps one side and leaves the other alone", () => {
    expect([left(1).mapLeft(double), right(1).mapRight(double), right(2).map(double)]).toEqual([left(2), right(2), right(4)]);
    expect([right(1).mapLeft(fail), left(1).mapRight(fail), left(1).map(fail)]).toEqual([right(1), left(1), left(1)]);
  });

  it("lets flatMap change the side", () => {
    expect([right(1).flatMapRight(left), left(1).flatMapLeft(right)]).toEqual([left(1), right(1)]);
    expect([left(1).flatMapRight(fail), right(1).flatMapLeft(fail)]).toEqual([left(1), right(1)]);
  });

  it("takes the plain shape, or an Either of another copy, from a flatMap callback", () => {
    expect(right(1).flatMap((value) => ({ side: "left", value }))).toStrictEqual(left(1));
    expect(left(1).flatMapLeft((value) => ({ side: "right", value }))).toStrictEqual(right(1));
    expect(right(1).flatMap(OtherEither.left).swap().side).toBe("right");
  });

  it.each([7, undefined, { side: "up", value: 1 }, ok(1), Promise.resolve(right(1))])("refuses %o from flatMap", (value) => {
    expect(() => right(1).flatMap(() => value as never)).toThrow(/^Either.flatMapRight: expected an Either, got /);
    expect(() => left(1).flatMapLeft(() => value as never)).toThrow(TypeError);
  });

  it("captures nothing", () => {
    expect(() => right(1).map(fail)).toThrow(RangeError);
    expect(() => left(1).flatMapLeft(fail)).toThrow(RangeError);
  });

  it("gives each side as a Maybe, which is Nothing for an absent value", () => {
    expect([left(0).getLeft(), right("").getRight()]).toEqual([maybe(0), maybe("")]);
    for (const none of [left(1).getRight(), right(1).getLeft(), left(null).getLeft()]) expect(none.present).toBe(false);
  });

  it("converts to and from a Result, with the error on the left", () => {
    expect([left("late").toResult(), right(1).toResult()]).toEqual([error("late"), ok(1)]);
    expect(Either.fromResult({ ok: false, error: "late" })).toStrictEqual(left("late"));
    expect(() => Either.fromResult(new Response() as never)).toThrow("Either.fromResult: expected a Result, got a Response");
  });

  it("comes back unchanged from two swaps, and from a Result", () => {
    fc.assert(
      fc.property(eithers, (either) => {
        expect(either.swap().side).not.toBe(either.side);
        expect(either.swap().swap()).toStrictEqual(either);
        expect(Either.fromResult(either.toResult())).toStrictEqual(either);
      }),
    );
  });

  it("runs a million steps", () => {
    let either = right(0);
    for (let step = 0; step < 1_000_000; step++) either = either.flatMap((n) => right(n + 1));
    expect(either).toEqual(right(1_000_000));
  });

  it("prints its variant and compares by content", () => {
    expect(inspect(left(1))).toBe("Left { side: 'left', value: 1 }");
    assert.deepStrictEqual(left(new Error("late")), left(new Error("late")));
    for (const other of [left(2), right(1)]) {
      expect(left(1)).not.toEqual(other);
      assert.notDeepStrictEqual(left(1), other);
    }
  });

  it("can be awaited unchanged", async () => {
    const either = right(1);
    expect(await either).toBe(either);
  });
});
