import { Maybe } from "@mon/maybe";
import { expectTypeOf, it } from "vitest";

declare const n: Maybe<number>;
declare const s: Maybe<string>;
declare const list: readonly Maybe<number>[];
interface Settings {
  readonly port: Maybe<number>;
}
declare const settings: Settings;

it("keeps tuples, arrays and records", () => {
  expectTypeOf(Maybe.all([])).toEqualTypeOf<Maybe<[]>>();
  expectTypeOf(Maybe.all([n, s])).toEqualTypeOf<Maybe<[number, string]>>();
  expectTypeOf(Maybe.all([n, s] as const)).toEqualTypeOf<Maybe<[number, string]>>();
  expectTypeOf(Maybe.all(list)).toEqualTypeOf<Maybe<number[]>>();
  expectTypeOf(Maybe.all(new Set(list))).toEqualTypeOf<Maybe<number[]>>();
  expectTypeOf(Maybe.all({ n, s })).toEqualTypeOf<Maybe<{ n: number; s: string }>>();
  expectTypeOf(Maybe.all(settings)).toEqualTypeOf<Maybe<{ port: number }>>();
});

it("keeps a tuple of 60", () => {
  const ten = [n, s, n, s, n, s, n, s, n, s] as const;
  type Ten = [number, string, number, string, number, string, number, string, number, string];
  const sixty = Maybe.all([...ten, ...ten, ...ten, ...ten, ...ten, ...ten]);
  expectTypeOf(sixty).toEqualTypeOf<Maybe<[...Ten, ...Ten, ...Ten, ...Ten, ...Ten, ...Ten]>>();
});

it("refuses what is no Maybe", () => {
  // @ts-expect-error a bare value
  Maybe.all([n, 1]);
  // @ts-expect-error a bare value
  Maybe.all({ n, bare: 1 });
  // @ts-expect-error no collection
  Maybe.all(1);
});
