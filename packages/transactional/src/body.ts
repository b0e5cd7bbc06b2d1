import type { Err, ErrorOf } from "@mon/core";
import type { RecipeStep, StepError, StepValue } from "@mon/core/async";
import type { ErrorIn, Kind, NeedsOf, ValueIn } from "./steps.js";

/** What `yield*` hands over in the generator of a recipe of kind `K`. */
export type Yielded<K extends Kind, Given = never> = Err<unknown> | RecipeStep<"Executable" | K, Given>;

type RealResult = { readonly ok: boolean; isOkay: unknown };
type AnyRecipe = { "~types": unknown } | { execute(options?: never): RealResult | Promise<RealResult> };

type YieldsOf<U> = 0 extends 1 & U ? never : U extends AsyncGenerator<infer Y, unknown, never> ? Y : never;
type ReturnOf<U> = 0 extends 1 & U ? U : U extends AsyncGenerator<unknown, infer R, never> ? R : U;
type ValueOfReturned<R> = R extends AnyRecipe ? ValueIn<R> : StepValue<R>;
type ErrorOfReturned<R> = 0 extends 1 & R ? never : R extends AnyRecipe ? ErrorIn<R> : StepError<R>;

/** The value of `run`, whose body gives `U`: a value, a Result, a recipe or an async generator, or a promise of one. */
export type BodyValue<U> = ValueOfReturned<ReturnOf<Awaited<U>>>;

/** The errors of `run`, whose body gives `U`. */
export type BodyError<U> = ErrorOf<YieldsOf<Awaited<U>>> | ErrorOfReturned<ReturnOf<Awaited<U>>> | Error;

type ReturnedMisfit<R, K, Given> = 0 extends 1 & R
  ? never
  : R extends { "~types": { kind: infer Other } }
    ? [Other, Given] extends [K, NeedsOf<R>]
      ? never
      : R
    : never;
type Misfit<U, K extends Kind, Given> = Exclude<YieldsOf<U>, Yielded<K, Given>> | ReturnedMisfit<ReturnOf<U>, K, Given>;

/**
 * Refuses, at compile time, a body that yields or returns a recipe of another kind, or one that needs more than it is `Given`.
 * It is an indexed access because a plain conditional would refuse a generic `U` too.
 */
export type Fitting<U, K extends Kind, Given> =
  | "a recipe in the body needs another manager or lock"
  | { ok: unknown }[[Misfit<Awaited<U>, K, Given>] extends [never] ? "ok" : never];
