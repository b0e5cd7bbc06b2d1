import { After } from "@mon/combinators";
import { expectTypeOf, it } from "vitest";

declare function pad(text: string, width?: number): string;
declare function load(id: number): Promise<Date>;
declare function query(): PromiseLike<Date>;
declare function stamp(this: Date, label: string): number;

it("types the hook's arguments from fn", () => {
  After.decorate(load, (first, result, all) => {
    expectTypeOf(first).toEqualTypeOf<number>();
    expectTypeOf(result).toEqualTypeOf<Date>();
    expectTypeOf(all).toEqualTypeOf<[id: number]>();
  });
  After.decorate(query, (first) => expectTypeOf(first).toEqualTypeOf<undefined>());
  // @ts-expect-error: the result is a Date
  After.decorate(load, (_id, result: string) => result);
});

it("keeps the parameters and this", () => {
  expectTypeOf(After.decorate(pad, (..._args: unknown[]) => {})).toEqualTypeOf<typeof pad>();
  expectTypeOf(After.decorate(stamp, () => {})).thisParameter.toEqualTypeOf<Date>();
  expectTypeOf(
    After.decorate(
      <T>(value: T) => [value],
      () => {},
    )(new Date()),
  ).toEqualTypeOf<Date[]>();
});

it("returns a promise exactly when the hook or fn does", () => {
  expectTypeOf(After.decorate(pad, () => 7)("a")).toEqualTypeOf<string>();
  expectTypeOf(After.decorate(pad, async (text) => text)("a")).toEqualTypeOf<Promise<string>>();
  expectTypeOf(After.decorate(load, () => {})(1)).toEqualTypeOf<Promise<Date>>();
  expectTypeOf(After.decorate(load, async () => {})(1)).toEqualTypeOf<Promise<Date>>();
  expectTypeOf(After.decorate(query, () => {})()).toEqualTypeOf<Promise<Date>>();
  expectTypeOf(After.decorate(Number.isNaN, async () => {})(1)).toEqualTypeOf<Promise<boolean>>();
});

it("infers the same when curried", () => {
  expectTypeOf(After.create()(pad)((text, result) => text + result)).toEqualTypeOf<typeof pad>();
  expectTypeOf(After.create()(pad)(async () => {})("a")).toEqualTypeOf<Promise<string>>();
  expectTypeOf(After.create()(stamp)(() => {})).thisParameter.toEqualTypeOf<Date>();
});
