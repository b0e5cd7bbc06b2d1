import type { Matched, Matcher, PlainResult, Unmatched } from "@mon/core";
import type { ErrorFrom, Executable, StepError, StepValue, ValueFrom } from "@mon/core/async";

/** The two kinds of recipe in this package. */
export type Kind = "Transactional" | "Locker";

/** Carries a recipe's types. `Needs` is the client of a Transactional, or the lease of a Locker. */
export interface Typed<K extends Kind, out T, out E, in Needs> {
  /** Exists for the compiler only. */
  readonly "~types": { readonly kind: K; readonly value: T; readonly error: E; readonly needs: (given: Needs) => void };
}

/** The type of the value that a recipe, an Executable or a Result ends with. */
export type ValueIn<N> = N extends { "~types": { value: infer T } } ? T : ValueFrom<N>;

/** The type of the error that a recipe, an Executable or a Result ends with. */
export type ErrorIn<N> = N extends { "~types": { error: infer E } } ? E : ErrorFrom<N>;

/** The client or lease that a recipe needs. For a union, it is what all of them need. */
export type NeedsOf<N> = (
  N extends { "~types": { needs: infer Needs } } | { "~recipe": { needs: infer Needs } } ? Needs : never
) extends (given: infer Given) => void
  ? Given
  : never;

/** Tells the shared steps which recipe they belong to. An interface that extends it writes `recipe` and `context` in terms of `this`. */
export interface Family {
  readonly kind: Kind;
  readonly value: unknown;
  readonly error: unknown;
  readonly needs: unknown;
  readonly recipe: unknown;
  readonly context: unknown;
}

type Recipe<K extends Family, T, E, Needs> = (K & { readonly value: T; readonly error: E; readonly needs: Needs })["recipe"];
type Context<K extends Family, Needs> = (K & { readonly needs: Needs })["context"];
type Next<K extends Family> = Typed<K["kind"], unknown, unknown, never> | PlainResult | Executable;
type Later<N> = N | PromiseLike<N>;

/** The steps of Transactional and Locker. They read their types from `this`, so they can be called on any union of recipes. */
export interface Steps<K extends Family> {
  /** Transforms the value. A Result that `f` gives is adopted, so its error is never committed. */
  map<R, U, Needs = unknown>(
    this: R,
    f: (value: ValueIn<R>, context: Context<K, NeedsOf<R> & Needs>) => U,
  ): Recipe<K, StepValue<Awaited<U>>, ErrorIn<R> | StepError<Awaited<U>>, NeedsOf<R> & Needs>;
  /** Another name for `map`. */
  mapTry: Steps<K>["map"];
  /** Continues with a Result, an Executable, or a recipe of this kind, which runs in the same transaction or under the same lock. */
  flatMap<R, N extends Later<Next<K>>, Needs = unknown>(
    this: R,
    f: (value: ValueIn<R>, context: Context<K, NeedsOf<R> & Needs>) => N,
  ): Recipe<K, ValueIn<Awaited<N>>, ErrorIn<R> | ErrorIn<Awaited<N>>, NeedsOf<R> & Needs & NeedsOf<Awaited<N>>>;
  /** Another name for `flatMap`. */
  flatMapTry: Steps<K>["flatMap"];
  /** Calls `f` with the value, and keeps the value. An error Result that `f` gives becomes the error. */
  peek<R, U, Needs = unknown>(
    this: R,
    f: (value: ValueIn<R>, context: Context<K, NeedsOf<R> & Needs>) => U,
  ): Recipe<K, ValueIn<R>, ErrorIn<R> | StepError<Awaited<U>>, NeedsOf<R> & Needs>;
  /** Keeps the value if it passes the type guard, and narrows it; else fails with what `makeError` gives, or a `NoSuchElementError`. */
  filter<R, U extends ValueIn<R>, F = never>(
    this: R,
    predicate: (value: ValueIn<R>, context: Context<K, NeedsOf<R>>) => value is U,
    makeError?: (value: ValueIn<R>, context: Context<K, NeedsOf<R>>) => F,
  ): Recipe<K, U, ErrorIn<R> | Awaited<F>, NeedsOf<R>>;
  /** Keeps the value if `predicate` holds; else fails with what `makeError` gives, or a `NoSuchElementError`. */
  filter<R, F = never>(
    this: R,
    predicate: (value: ValueIn<R>, context: Context<K, NeedsOf<R>>) => unknown,
    makeError?: (value: ValueIn<R>, context: Context<K, NeedsOf<R>>) => F,
  ): Recipe<K, ValueIn<R>, ErrorIn<R> | Awaited<F>, NeedsOf<R>>;
  /** Transforms the error. */
  mapError<R, F>(
    this: R,
    f: (error: ErrorIn<R>, context: Context<K, NeedsOf<R>>) => F,
  ): Recipe<K, ValueIn<R>, Awaited<F> | Error, NeedsOf<R>>;
  /** Replaces any error of the earlier steps. It undoes none of their writes: for that, run them with `propagation: "savepoint"`. */
  recover<R, N extends Later<Next<K>>>(
    this: R,
    f: (error: ErrorIn<R>, context: Context<K, NeedsOf<R>>) => N,
  ): Recipe<K, ValueIn<R> | ValueIn<Awaited<N>>, ErrorIn<Awaited<N>> | Error, NeedsOf<R> & NeedsOf<Awaited<N>>>;
  /** Replaces a matching error of the earlier steps, and undoes none of their writes. A tag also removes that error from the type. */
  recover<R, M extends Matcher<ErrorIn<R>>, N extends Later<Next<K>>>(
    this: R,
    matcher: M,
    f: (error: Matched<ErrorIn<R>, M>, context: Context<K, NeedsOf<R>>) => N,
  ): Recipe<
    K,
    ValueIn<R> | ValueIn<Awaited<N>>,
    Unmatched<ErrorIn<R>, M> | ErrorIn<Awaited<N>> | Error,
    NeedsOf<R> & NeedsOf<Awaited<N>>
  >;
}
