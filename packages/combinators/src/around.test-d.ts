import { Around, type AroundExecutable } from "@mon/combinators";
import { expectTypeOf, it } from "vitest";

declare function pad(text: string, width?: number): string;
declare function load(id: number): Promise<Date>;
declare function stamp(this: Date, label: string): number;
declare function timed<R>(executable: AroundExecutable<R>): void;

it("types the hook's arguments from fn", () => {
  Around.decorate(load, (executable, id) => {
    expectTypeOf(executable.execute).toEqualTypeOf<() => Promise<Date>>();
    expectTypeOf(id).toEqualTypeOf<number>();
  });
  // @ts-expect-error: the id is a number
  Around.decorate(load, (_executable, id: string) => id);
});

it("keeps the parameters and this", () => {
  expectTypeOf(Around.decorate(pad, timed)).toEqualTypeOf<typeof pad>();
  expectTypeOf(Around.decorate(stamp, timed)).thisParameter.toEqualTypeOf<Date>();
});

it("returns a promise exactly when the hook or fn does", () => {
  expectTypeOf(Around.decorate(pad, ({ execute }) => execute().length)("a")).toEqualTypeOf<string>();
  expectTypeOf(Around.decorate(pad, async ({ execute }) => execute())("a")).toEqualTypeOf<Promise<string>>();
  expectTypeOf(Around.decorate(load, timed)(1)).toEqualTypeOf<Promise<Date>>();
  expectTypeOf(Around.decorate(load, ({ execute }) => execute())(1)).toEqualTypeOf<Promise<Date>>();
});

it("infers the same when curried", () => {
  expectTypeOf(Around.create()(pad)(({ execute }) => execute())).toEqualTypeOf<typeof pad>();
  expectTypeOf(Around.create()(pad)(async ({ execute }) => execute())("a")).toEqualTypeOf<Promise<string>>();
});
