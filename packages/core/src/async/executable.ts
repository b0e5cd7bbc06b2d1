import type { Err, ErrorOf, PlainResult, Result, ValueOf } from "../result-types.js";

/** The runtime's `AbortSignal`, named so that these types need neither DOM nor Node types. */
export type Signal = typeof globalThis extends { AbortSignal: { prototype: infer S } } ? S : { readonly aborted: boolean };

/** What an async step gets as its last argument. */
export interface StepContext {
  /** Aborts when the step's work is no longer wanted. Hand it to `fetch` or a driver. */
  readonly signal: Signal;
}

/** The options of `execute`. */
export interface ExecuteOptions {
  /** Cancels an async recipe. The result is then the signal's reason. */
  readonly signal?: Signal | undefined;
  /** Gets each clean-up failure that is not the result. By default `console.error`. */
  readonly onCleanupError?: ((error: Error) => unknown) | undefined;
}

/** Work that starts when `execute` is called: a Try, an AsyncTry, a transaction with its manager, a Locker with its lock. */
export interface Executable<T = unknown, E = unknown> {
  /** Runs the work, and gives its Result or a promise of it. */
  execute(options?: ExecuteOptions): PlainResult<T, E> | PromiseLike<PlainResult<T, E>>;
}

/** An Executable that has all it needs, and whose promise never rejects. */
export interface BoundExecutable<out T, out E = Error> {
  /** Runs the work. Each call runs all of it again. */
  execute(options?: ExecuteOptions): Promise<Result<T, E>>;
}

/** What the compiler sees of a recipe in `yield*`: the kind of `gen` that it needs, and the client or lease. */
export interface RecipeStep<out Kind extends string = "Executable", in Needs = unknown> {
  /** Exists for the compiler only. */
  readonly "~recipe": { readonly kind: Kind; readonly needs: (given: Needs) => void };
}

/** A recipe that `yield*` takes in the `gen` of AsyncTry, Transactional or Locker. */
export interface Yieldable<out T, out E, out Kind extends string = "Executable", in Needs = unknown> {
  /** Lets `yield*` give the value, or end the generator with the error. A recipe cannot be iterated in any other way. */
  [Symbol.asyncIterator](): AsyncIterator<Err<E> | RecipeStep<Kind, Needs>, T, unknown>;
}

/** A transaction with its manager or a Locker with its lock: an Executable that `yield*` takes too. */
export interface Runnable<out T, out E = Error> extends BoundExecutable<T, E>, Yieldable<T, E> {}

/** The Result that `N` stands for: what it executes or resolves to, or itself. */
export type ResultOf<N> = N extends { execute(...options: never): infer Outcome }
  ? Awaited<Outcome>
  : N extends PromiseLike<infer Later>
    ? ResultOf<Later>
    : N;

/** The type of the value that `N`, a recipe or a Result, ends with. */
export type ValueFrom<N> = ValueOf<ResultOf<N>>;

/** The type of the error that `N`, a recipe or a Result, ends with. */
export type ErrorFrom<N> = ErrorOf<ResultOf<N>>;

type Adopted = { readonly ok: boolean; isOkay: unknown };

/** The value of a step that gives `U`: a Result is adopted. */
export type StepValue<U> = U extends Adopted ? ValueOf<U> : U;

/** The errors that a step adds by giving `U`. */
export type StepError<U> = 0 extends 1 & U ? never : U extends Adopted ? ErrorOf<U> : never;

const brand = /* @__PURE__ */ Symbol.for("mon.recipe");

/** Marks the instances of a class as mon's recipes of one kind, for every copy of mon. The tag is what error messages call them. */
export const brandRecipe = (Class: { prototype: object }, kind: string): void => {
  Object.assign(Class.prototype, { [brand]: kind, _tag: kind });
};

/** Gives the kind of one of mon's recipes or Executables, and `undefined` for any other value. */
export const recipeKind = (value: unknown): string | undefined =>
  // Only `brandRecipe` writes this key.
  (value as Record<symbol, string> | undefined)?.[brand];

/** Tells whether a value has an `execute` method. */
export const isExecutable = (value: unknown): value is Executable =>
  // Reading `execute` is safe on every value but an absent one.
  typeof (value as Partial<Executable> | undefined)?.execute === "function";
