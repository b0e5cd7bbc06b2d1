import type { ErrorFrom, ValueFrom } from "@mon/core/async";

/** The type of the items of a collection. */
export type ItemOf<C> = C extends Iterable<infer Item> ? Item : C[keyof C];

/** The values of a collection of recipes, in its shape. */
export type ValuesFrom<C> = C extends readonly unknown[]
  ? { -readonly [K in keyof C]: ValueFrom<C[K]> }
  : C extends Iterable<infer Item>
    ? ValueFrom<Item>[]
    : { -readonly [K in keyof C]: ValueFrom<C[K]> };

type Adopted = { readonly ok: boolean; isOkay: unknown } | { execute: unknown; flatMapTry: unknown };

/** The value of `using` whose `use` returns `U`: a Result or a recipe is adopted, and anything else is the value. */
export type UsedValue<U, Also = never> = U extends Adopted | Also ? ValueFrom<U> : U;

/** The errors that `use` adds by returning `U`. */
export type UsedError<U, Also = never> = 0 extends 1 & U ? never : U extends Adopted | Also ? ErrorFrom<U> : never;
