import type {
  Collection,
  Literal,
  LiteralHint,
  Matched,
  Matcher,
  NoSuchElementError,
  PlainResult,
  RecordOf,
  Result,
  Sync,
  SyncMatcher,
  Unmatched,
} from "@mon/core";
import type { ErrorFrom, ExecuteOptions, ValueFrom, Yieldable } from "@mon/core/async";
import type { ItemOf, UsedError, UsedValue, ValuesFrom } from "./inference.js";
import { defineTry } from "./sync-recipe.js";

/** What `execute` gives: another name for `Result`. */
export type TryResult<T, E = Error> = Result<T, E>;

type Next = PlainResult | { execute(options?: ExecuteOptions): Result<unknown, unknown> };
type OutcomeOf<U> = U extends { execute(): infer Outcome; flatMapTry: unknown } ? Outcome : never;
type Now<U> = Sync<U, "use AsyncTry">;

/** A recipe of synchronous steps. Nothing runs before `execute`, and a throw in any step becomes the error. */
export interface Try<out T, out E = Error> extends TryMethods, Yieldable<T, E> {
  /** Runs every step and gives the Result. It never throws, and each call runs all of the recipe again. */
  execute(options?: Pick<ExecuteOptions, "onCleanupError">): Result<T, E>;
}

/** The steps of a Try. They read their types from `this`, so they can be called on any union of Tries. */
export interface TryMethods {
  /** Transforms the value. */
  map<R, U>(this: R, f: ((value: ValueFrom<R>) => U) & Now<U>): Try<U, ErrorFrom<R> | Error>;
  /** Another name for `map`. */
  mapTry: TryMethods["map"];
  /** Continues with the Try or Result that `f` returns. */
  flatMap<R, N extends Next>(this: R, f: (value: ValueFrom<R>) => N): Try<ValueFrom<N>, ErrorFrom<R> | ErrorFrom<N> | Error>;
  /** Another name for `flatMap`. */
  flatMapTry: TryMethods["flatMap"];
  /** Calls `f` with the value, and keeps the value. */
  peek<R, U>(this: R, f: ((value: ValueFrom<R>) => U) & Now<U>): Try<ValueFrom<R>, ErrorFrom<R> | Error>;
  /** Transforms the error. */
  mapError<R, F>(this: R, f: ((error: ErrorFrom<R>) => F) & Now<F>): Try<ValueFrom<R>, F | Error>;
  /** Keeps the value if it passes the type guard, and narrows it; else fails with what `makeError` returns, or a `NoSuchElementError`. */
  filter<R, U extends ValueFrom<R>, F = NoSuchElementError>(
    this: R,
    predicate: (value: ValueFrom<R>) => value is U,
    makeError?: ((value: ValueFrom<R>) => F) & Now<F>,
  ): Try<U, ErrorFrom<R> | F | Error>;
  /** Keeps the value if `predicate` holds; else fails with what `makeError` returns, or a `NoSuchElementError`. */
  filter<R, P, F = NoSuchElementError>(
    this: R,
    predicate: ((value: ValueFrom<R>) => P) & Now<P>,
    makeError?: ((value: ValueFrom<R>) => F) & Now<F>,
  ): Try<ValueFrom<R>, ErrorFrom<R> | F | Error>;
  /** Replaces any error of the earlier steps with the Try or Result that `f` returns. */
  recover<R, N extends Next>(this: R, f: (error: ErrorFrom<R>) => N): Try<ValueFrom<R> | ValueFrom<N>, ErrorFrom<N> | Error>;
  /** Replaces a matching error of the earlier steps. A tag also removes that error from the type. */
  recover<R, M extends Matcher<ErrorFrom<R>>, N extends Next>(
    this: R,
    matcher: M & SyncMatcher<M, "use AsyncTry">,
    f: (error: Matched<ErrorFrom<R>, M>) => N,
  ): Try<ValueFrom<R> | ValueFrom<N>, Unmatched<ErrorFrom<R>, M> | ErrorFrom<N> | Error>;
  /** Calls `f` after a success and after an error. A Try that it returns is run. Its failure replaces a success, and never an error. */
  finally<R, U>(this: R, f: (() => U) & Now<U> & Now<OutcomeOf<U>>): Try<ValueFrom<R>, ErrorFrom<R> | Error>;
}

/** The ways to make a Try. */
export interface TryStatics {
  /** Starts with what `f` returns. */
  of<U>(f: (() => U) & Now<U>): Try<U, Error>;
  /** Succeeds with no value. */
  ok(): Try<void, never>;
  /** Succeeds with a value. */
  ok<T>(value: T): Try<T, never>;
  /** Fails with an error. */
  error<const E extends Literal>(error: E | LiteralHint): Try<never, E>;
  /** Starts with the Try or Result that `f` returns. */
  from<N extends Next>(f: () => N): Try<ValueFrom<N>, ErrorFrom<N> | Error>;
  /**
   * Acquires a resource, uses it and releases it exactly once: by default through its `Symbol.dispose`.
   * A Result or Try that `use` returns is run before the release.
   */
  using<Resource, U, Released = void>(
    acquire: (() => Resource) & Now<Resource>,
    use: ((resource: Resource) => U) & Now<U> & Now<OutcomeOf<U>>,
    release?: ((resource: Resource) => Released) & Now<Released> & Now<OutcomeOf<Released>>,
  ): Try<UsedValue<U>, UsedError<U> | Error>;
  /** Runs the recipes in order, and gives their values in the same shape, or the first error. */
  all<const C extends Collection<Next> | RecordOf<C, Next>>(tries: C): Try<ValuesFrom<C>, ErrorFrom<ItemOf<C>>>;
}

type Implementation = Record<keyof TryStatics, (...args: never[]) => Record<keyof TryMethods | "execute", unknown>>;

/**
 * Makes recipes of synchronous steps.
 *
 * @example
 * Try.of(() => JSON.parse("{")).recover(SyntaxError, () => Try.ok({})).execute(); // ok({})
 */
export const Try = /* @__PURE__ */ defineTry() satisfies Implementation as TryStatics;
