import { Before } from "@mon/combinators";
import { expectTypeOf, it } from "vitest";

declare function pad(text: string, width?: number): string;
declare function load(id: number): Promise<Date>;
declare function stamp(this: Date, label: string): number;

it("keeps the parameters of fn, however few the hook takes", () => {
  expectTypeOf(Before.decorate(() => {}, pad)).toEqualTypeOf<typeof pad>();
  expectTypeOf(Before.decorate((text: unknown) => text, pad)).toEqualTypeOf<typeof pad>();
  Before.decorate((...args) => expectTypeOf(args).toEqualTypeOf<Parameters<typeof pad>>(), pad);
  Before.decorate(
    (n) => expectTypeOf(n).toEqualTypeOf<number>(),
    (n: number) => n,
  );
  // @ts-expect-error: the hook wants a number
  Before.decorate((n: number) => n, pad);
});

it("keeps this", () => {
  const decorated = Before.decorate(function () {
    expectTypeOf(this).toEqualTypeOf<Date>();
  }, stamp);
  expectTypeOf(decorated).thisParameter.toEqualTypeOf<Date>();
  // @ts-expect-error: it needs a Date as this
  decorated("now");
});

it("returns a promise exactly when the hook or fn does", () => {
  expectTypeOf(Before.decorate(async () => {}, pad)("a")).toEqualTypeOf<Promise<string>>();
  expectTypeOf(Before.decorate(() => {}, load)(1)).toEqualTypeOf<Promise<Date>>();
  expectTypeOf(Before.decorate(async () => {}, load)(1)).toEqualTypeOf<Promise<Date>>();
  expectTypeOf(Before.decorate((text) => (text ? load(1) : undefined), pad)("a")).toEqualTypeOf<string | Promise<string>>();
  expectTypeOf(Before.decorate((text) => JSON.parse(text), pad)("a")).toEqualTypeOf<string>();
  expectTypeOf(
    Before.decorate((): never => {
      throw new Error("closed");
    }, pad)("a"),
  ).toEqualTypeOf<string>();
});

it("keeps a generic fn generic, and works in generic code", () => {
  expectTypeOf(
    Before.decorate(
      () => {},
      <T>(value: T) => [value],
    )(new Date()),
  ).toEqualTypeOf<Date[]>();
  const traced = <Args extends unknown[], R>(fn: (...args: Args) => R): ((...args: Args) => R) => Before.decorate(() => {}, fn);
});

it("infers the same when curried", () => {
  const logged = Before.create()((text: string) => text.length);
  expectTypeOf(logged(pad)).toEqualTypeOf<typeof pad>();
  expectTypeOf(logged(stamp)).thisParameter.toEqualTypeOf<Date>();
  expectTypeOf(logged((text) => [text])("a")).toEqualTypeOf<string[]>();
  expectTypeOf(Before.create()(async () => {})(pad)).toEqualTypeOf<(text: string, width?: number) => Promise<string>>();
  expectTypeOf(Before.create()((...args) => args)(load)).toEqualTypeOf<typeof load>();
  // @ts-expect-error: the hook wants a string
  logged(load);
});
