import { Result } from "@mon/result";
import { expectTypeOf, it } from "vitest";

declare const n: Result<number, "n">;
declare const s: Result<string, "s">;
declare const list: readonly Result<number, "n">[];
declare const byName: Record<string, Result<number, "n">>;
interface Form {
  readonly age: Result<number, "n">;
}
declare const form: Form;

it("keeps tuples, arrays and records in all", () => {
  expectTypeOf(Result.all([])).toEqualTypeOf<Result<[], never>>();
  expectTypeOf(Result.all([n, s])).toEqualTypeOf<Result<[number, string], "n" | "s">>();
  expectTypeOf(Result.all([n, s] as const)).toEqualTypeOf<Result<[number, string], "n" | "s">>();
  expectTypeOf(Result.all([Result.ok(1), Result.error("x")])).toEqualTypeOf<Result<[number, never], "x">>();
  expectTypeOf(Result.all([s, ...list])).toEqualTypeOf<Result<[string, ...number[]], "n" | "s">>();
  expectTypeOf(Result.all(list)).toEqualTypeOf<Result<number[], "n">>();
  expectTypeOf(Result.all(new Set(list))).toEqualTypeOf<Result<number[], "n">>();
  expectTypeOf(Result.all({ n, s })).toEqualTypeOf<Result<{ n: number; s: string }, "n" | "s">>();
  expectTypeOf(Result.all(byName)).toEqualTypeOf<Result<Record<string, number>, "n">>();
  expectTypeOf(Result.all(form)).toEqualTypeOf<Result<{ age: number }, "n">>();
});

it("gives validate's errors as an array, or for a record by key", () => {
  expectTypeOf(Result.validate([n, s])).toEqualTypeOf<Result<[number, string], ("n" | "s")[]>>();
  expectTypeOf(Result.validate(list)).toEqualTypeOf<Result<number[], "n"[]>>();
  expectTypeOf(Result.validate({ n, s })).toEqualTypeOf<Result<{ n: number; s: string }, { n?: "n"; s?: "s" }>>();
});

it("keeps a tuple of 60", () => {
  const ten = [n, s, n, s, n, s, n, s, n, s] as const;
  type Ten = [number, string, number, string, number, string, number, string, number, string];
  type Sixty = [...Ten, ...Ten, ...Ten, ...Ten, ...Ten, ...Ten];
  expectTypeOf(Result.all([...ten, ...ten, ...ten, ...ten, ...ten, ...ten])).toEqualTypeOf<Result<Sixty, "n" | "s">>();
  expectTypeOf(Result.validate([...ten, ...ten, ...ten, ...ten, ...ten, ...ten])).toEqualTypeOf<Result<Sixty, ("n" | "s")[]>>();
});

it("splits values from errors in partition", () => {
  expectTypeOf(Result.partition([n, s])).toEqualTypeOf<[(number | string)[], ("n" | "s")[]]>();
  expectTypeOf(Result.partition(new Set(list))).toEqualTypeOf<[number[], "n"[]]>();
});

it("keeps type parameters in generic code", () => {
  const every = <T, E>(results: Result<T, E>[]): Result<T[], E> => Result.all(results);
  const pair = <A, B, E>(a: Result<A, E>, b: Result<B, E>): Result<[A, B], E[]> => Result.validate([a, b]);
  const split = <T, E>(results: Iterable<Result<T, E>>): [T[], E[]] => Result.partition(results);
});

it("refuses what is no Result", () => {
  // @ts-expect-error a bare value
  Result.all([n, 1]);
  // @ts-expect-error a promise belongs in AsyncResult.all
  Result.all({ n, later: Promise.resolve(s) });
  // @ts-expect-error no collection
  Result.validate(1);
});

it("keeps the tuple of a Promise.all that is written in the call", async () => {
  const pair = Result.all(await Promise.all([Promise.resolve(n), Promise.resolve(s)]));

  expectTypeOf(pair).toEqualTypeOf<Result<[number, string], "n" | "s">>();
});
