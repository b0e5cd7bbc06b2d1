import type { Sync } from "./capture.js";
import type { Matched, Matcher, SyncMatcher, Unmatched } from "./matcher.js";
import type { Maybe } from "./maybe-types.js";

/** A value, or the error that came instead. Testing `ok`, `isOkay()` or `isError()` narrows it. */
export type Result<T, E = Error> = Ok<T> | Err<E>;

/** The Result that holds a value. */
export interface Ok<out T> extends ResultMethods {
  /** Tells the variants apart. */
  readonly ok: true;
  /** What the work gave. */
  readonly value: T;
  /** Lets `yield*` in `Result.gen` give the value. */
  [Symbol.iterator](): Iterator<never, T, unknown>;
}

/** The Result that holds an error. */
export interface Err<out E> extends ResultMethods {
  /** Tells the variants apart. */
  readonly ok: false;
  /** What came instead of a value. */
  readonly error: E;
  /** Lets `yield*` in `Result.gen` end with the error. */
  [Symbol.iterator](): Iterator<Err<E>, never, unknown>;
}

/** A Result without its methods, as JSON carries it. It will do wherever a Result is required. */
export type PlainResult<T = unknown, E = unknown> =
  { readonly ok: true; readonly value: T } | { readonly ok: false; readonly error: E };

/** The type of the value in the Result `R`. */
export type ValueOf<R> = R extends { ok: true; value: infer T } ? T : never;

/** The type of the error in the Result `R`. */
export type ErrorOf<R> = R extends { ok: false; error: infer E } ? E : never;

/** Any value. As the bound of a `const` type parameter, it keeps literals exact and leaves arrays mutable, at any depth. */
export type Literal = NonNullable<unknown> | null | undefined | void | Literal[] | { [key: string]: Literal };

/**
 * No value at all. Beside a parameter's type it keeps a literal's nested arrays mutable on TypeScript 5.4, which forgets the bound
 * `Literal` in a call that a callback returns.
 */
export type LiteralHint = (Literal[] | { [key: string]: Literal }) & { readonly "~literal": never };

type Returned<F> = F extends () => infer U ? U : never;

/** The methods of a Result. They read their types from `this`, so they can be called on any union of Results. */
export interface ResultMethods {
  /** Tells whether this holds a value. */
  isOkay(): this is { readonly ok: true };
  /** Tells whether this holds an error. */
  isError(): this is { readonly ok: false };
  /** Transforms the value. A throw becomes the error, so `Error` joins the error type; `mapValue` keeps it exact. */
  map<R, U>(this: R, f: ((value: ValueOf<R>) => U) & Sync<U>): Result<U, ErrorOf<R> | Error>;
  /** Transforms the value. A throw reaches the caller. */
  mapValue<R, U>(this: R, f: (value: ValueOf<R>) => U): Result<U, ErrorOf<R>>;
  /** Transforms the error. A throw reaches the caller. */
  mapError<R, F>(this: R, f: (error: ErrorOf<R>) => F): Result<ValueOf<R>, F>;
  /** Continues with the Result that `f` returns. A throw reaches the caller. */
  flatMap<R, N extends PlainResult>(this: R, f: (value: ValueOf<R>) => N): Result<ValueOf<N>, ErrorOf<R> | ErrorOf<N>>;
  /** Continues with the Result that `f` returns, as `flatMap` does. */
  andThen<R, N extends PlainResult>(this: R, f: (value: ValueOf<R>) => N): Result<ValueOf<N>, ErrorOf<R> | ErrorOf<N>>;
  /** Runs the function that `f` returns for the new value. A throw in that function becomes the error. */
  andThen<R, U>(this: R, f: ((value: ValueOf<R>) => () => U) & Sync<U>): Result<U, ErrorOf<R> | Error>;
  /** Continues with the Result that `f` returns, or runs the function that it returns for the new value. */
  andThen<R, N extends PlainResult | (() => unknown)>(
    this: R,
    f: ((value: ValueOf<R>) => N) & Sync<Returned<N>>,
  ): Result<ValueOf<N> | Returned<N>, ErrorOf<R> | ErrorOf<N> | Error>;
  /** Runs the function that `f` returns for its effect, and keeps the value. A throw becomes the error. */
  thenWith<R, U>(this: R, f: ((value: ValueOf<R>) => () => U) & Sync<U>): Result<ValueOf<R>, ErrorOf<R> | Error>;
  /** Keeps the value if it passes the type guard, and narrows it; else fails with what `makeError` returns. */
  filter<R, U extends ValueOf<R>, F>(
    this: R,
    predicate: (value: ValueOf<R>) => value is U,
    makeError: (value: ValueOf<R>) => F,
  ): Result<U, ErrorOf<R> | F>;
  /** Keeps the value if `predicate` holds; else fails with what `makeError` returns. */
  filter<R, F, Answer = unknown>(
    this: R,
    predicate: ((value: ValueOf<R>) => Answer) & Sync<Answer>,
    makeError: (value: ValueOf<R>) => F,
  ): Result<ValueOf<R>, ErrorOf<R> | F>;
  /** Replaces any error with the Result that `f` returns. */
  recover<R, N extends PlainResult>(this: R, f: (error: ErrorOf<R>) => N): Result<ValueOf<R> | ValueOf<N>, ErrorOf<N>>;
  /** Replaces a matching error with the Result that `f` returns. A tag also removes that error from the type. */
  recover<R, M extends Matcher<ErrorOf<R>>, N extends PlainResult>(
    this: R,
    matcher: M & SyncMatcher<M>,
    f: (error: Matched<ErrorOf<R>, M>) => N,
  ): Result<ValueOf<R> | ValueOf<N>, Unmatched<ErrorOf<R>, M> | ErrorOf<N>>;
  /** Calls `f` with the value, if there is one, and returns this Result. */
  peek<R>(this: R, f: (value: ValueOf<R>) => unknown): Result<ValueOf<R>, ErrorOf<R>>;
  /** Another name for `peek`. */
  onSuccess: ResultMethods["peek"];
  /** Calls `f` with the error, if there is one, and returns this Result. */
  onError<R>(this: R, f: (error: ErrorOf<R>) => unknown): Result<ValueOf<R>, ErrorOf<R>>;
  /** Calls `f` with a matching error, and returns this Result. */
  onError<R, M extends Matcher<ErrorOf<R>>>(
    this: R,
    matcher: M & SyncMatcher<M>,
    f: (error: Matched<ErrorOf<R>, M>) => unknown,
  ): Result<ValueOf<R>, ErrorOf<R>>;
  /** On any error, throws what `makeError` returns. Else returns this Result. */
  onErrorThrow<R>(this: R, makeError: (error: ErrorOf<R>) => unknown): Result<ValueOf<R>, ErrorOf<R>>;
  /** On a matching error, throws what `makeError` returns. Else returns this Result. */
  onErrorThrow<R, M extends Matcher<ErrorOf<R>>>(
    this: R,
    matcher: M & SyncMatcher<M>,
    makeError: (error: Matched<ErrorOf<R>, M>) => unknown,
  ): Result<ValueOf<R>, ErrorOf<R>>;
  /** Turns the value into a Maybe: a Just where it passes the type guard and is not absent. */
  maybe<R, U extends ValueOf<R>>(
    this: R,
    predicate: (value: ValueOf<R>) => value is U,
  ): Result<Maybe<NonNullable<U>>, ErrorOf<R>>;
  /** Turns the value into a Maybe: a Just where `predicate` holds and the value is not absent. */
  maybe<R, Answer = unknown>(
    this: R,
    predicate: ((value: ValueOf<R>) => Answer) & Sync<Answer>,
  ): Result<Maybe<NonNullable<ValueOf<R>>>, ErrorOf<R>>;
  /** Gives this error, else `other`'s, else what `op` makes of both values. A throw in `op` becomes the error. */
  reduce<R, N extends PlainResult, U>(
    this: R,
    other: N,
    op: ((value: ValueOf<R>, otherValue: ValueOf<N>) => U) & Sync<U>,
  ): Result<U, ErrorOf<R> | ErrorOf<N> | Error>;
  /** Returns what the handler for this variant returns. */
  match<R, A, B>(this: R, onOk: (value: ValueOf<R>) => A, onError: (error: ErrorOf<R>) => B): A | B;
  /** Is `match` with the error's handler first. */
  fold<R, A, B>(this: R, onError: (error: ErrorOf<R>) => A, onOk: (value: ValueOf<R>) => B): A | B;
  /** Returns the value, or `fallback`. */
  orElse<R, U>(this: R, fallback: U): ValueOf<R> | U;
  /** Returns the value, or what `f` makes of the error. */
  orElseGet<R, U>(this: R, f: (error: ErrorOf<R>) => U): ValueOf<R> | U;
  /**
   * Returns the value, or throws. By default it throws an `ErrorResultError` whose `cause` is the error. Given a class, it throws the
   * error itself if it is of that class, else an `UnexpectedErrorResultError`. Given another function, it throws what that returns.
   */
  orElseThrow<R>(this: R, classOrMakeError?: Exclude<Matcher<ErrorOf<R>>, string>): ValueOf<R>;
  /** Another name for `orElseThrow()`. */
  orElseThrowUnchecked<R>(this: R): ValueOf<R>;
}
