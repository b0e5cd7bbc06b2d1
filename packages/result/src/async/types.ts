import type { Err, ErrorOf, Matched, Matcher, PlainResult, Result, Unmatched, ValueOf } from "@mon/core";

/** A Result that is on its way: await it to get the Result. The work has started, and runs once however often it is awaited. */
export interface AsyncResult<out T, out E = Error> extends AsyncResultMethods {
  /** Waits for the Result, as a promise's `then` does. An error is a Result too: only a throw that no step captured rejects. */
  then<U = Result<T, E>, V = never>(
    onResult?: ((result: Result<T, E>) => U | PromiseLike<U>) | null,
    onRejected?: ((reason: unknown) => V | PromiseLike<V>) | null,
  ): Promise<U | V>;
  /** Lets `yield*` in `AsyncResult.gen` give the value or end with the error. */
  [Symbol.asyncIterator](): AsyncIterator<Err<E>, T, unknown>;
}

/** A Result, its plain shape, or a promise of either. */
export type Eventual = PlainResult | PromiseLike<PlainResult>;

type Value<A> = ValueOf<Awaited<A>>;
type Failure<A> = ErrorOf<Awaited<A>>;
type Action = () => unknown;
type Returned<F> = F extends () => infer U ? Awaited<U> : never;
type Thrown<F> = F extends Action ? Error : never;

/**
 * The methods of an AsyncResult. Every callback may be async and is awaited. They read their types from `this`, so they can be
 * called on any union of AsyncResults.
 */
export interface AsyncResultMethods {
  /** Transforms the value. A throw or rejection becomes the error, so `Error` joins the error type; `mapValue` keeps it exact. */
  map<A, U>(this: A, f: (value: Value<A>) => U): AsyncResult<Awaited<U>, Failure<A> | Error>;
  /** Transforms the value. A throw or rejection rejects. */
  mapValue<A, U>(this: A, f: (value: Value<A>) => U): AsyncResult<Awaited<U>, Failure<A>>;
  /** Transforms the error. A throw or rejection rejects. */
  mapError<A, F>(this: A, f: (error: Failure<A>) => F): AsyncResult<Value<A>, Awaited<F>>;
  /** Continues with the Result, AsyncResult or promise of a Result that `f` returns. A throw or rejection rejects. */
  flatMap<A, N extends Eventual>(this: A, f: (value: Value<A>) => N): AsyncResult<Value<N>, Failure<A> | Failure<N>>;
  /** Continues with the Result that `f` returns, or runs the function that it returns, whose failure becomes the error. */
  andThen<A, N extends PlainResult | Action | PromiseLike<PlainResult | Action>>(
    this: A,
    f: (value: Value<A>) => N,
  ): AsyncResult<Value<N> | Returned<Awaited<N>>, Failure<A> | Failure<N> | Thrown<Awaited<N>>>;
  /** Runs the function that `f` returns for its effect, and keeps the value. A throw or rejection becomes the error. */
  thenWith<A>(this: A, f: (value: Value<A>) => Action | PromiseLike<Action>): AsyncResult<Value<A>, Failure<A> | Error>;
  /** Keeps the value if it passes the type guard, and narrows it; else fails with what `makeError` returns. */
  filter<A, U extends Value<A>, F>(
    this: A,
    predicate: (value: Value<A>) => value is U,
    makeError: (value: Value<A>) => F,
  ): AsyncResult<U, Failure<A> | Awaited<F>>;
  /** Keeps the value if `predicate` holds; else fails with what `makeError` returns. */
  filter<A, F>(
    this: A,
    predicate: (value: Value<A>) => unknown,
    makeError: (value: Value<A>) => F,
  ): AsyncResult<Value<A>, Failure<A> | Awaited<F>>;
  /** Replaces any error with the Result that `f` returns. A rejection is no error, and passes. */
  recover<A, N extends Eventual>(this: A, f: (error: Failure<A>) => N): AsyncResult<Value<A> | Value<N>, Failure<N>>;
  /** Replaces a matching error with the Result that `f` returns. A tag also removes that error from the type. */
  recover<A, M extends Matcher<Failure<A>>, N extends Eventual>(
    this: A,
    matcher: M,
    f: (error: Matched<Failure<A>, M>) => N,
  ): AsyncResult<Value<A> | Value<N>, Unmatched<Failure<A>, M> | Failure<N>>;
  /** Calls `f` with the value, if there is one, and keeps the Result. */
  peek<A>(this: A, f: (value: Value<A>) => unknown): AsyncResult<Value<A>, Failure<A>>;
  /** Another name for `peek`. */
  onSuccess: AsyncResultMethods["peek"];
  /** Calls `f` with the error, if there is one, and keeps the Result. */
  onError<A>(this: A, f: (error: Failure<A>) => unknown): AsyncResult<Value<A>, Failure<A>>;
  /** Calls `f` with a matching error, and keeps the Result. */
  onError<A, M extends Matcher<Failure<A>>>(
    this: A,
    matcher: M,
    f: (error: Matched<Failure<A>, M>) => unknown,
  ): AsyncResult<Value<A>, Failure<A>>;
  /**
   * Calls `f` after a value, an error or a rejection, and keeps that outcome. A recipe that `f` returns is run. A throw, a rejection
   * or an error Result in this clean-up rejects.
   */
  finally<A>(this: A, f: () => unknown): AsyncResult<Value<A>, Failure<A>>;
  /** Resolves to what the handler for the variant returns. */
  match<A, U, V>(this: A, onOk: (value: Value<A>) => U, onError: (error: Failure<A>) => V): Promise<Awaited<U> | Awaited<V>>;
  /** Is `match` with the error's handler first. */
  fold<A, U, V>(this: A, onError: (error: Failure<A>) => U, onOk: (value: Value<A>) => V): Promise<Awaited<U> | Awaited<V>>;
  /** Resolves to the value, or `fallback`. */
  orElse<A, U>(this: A, fallback: U): Promise<Value<A> | Awaited<U>>;
  /** Resolves to the value, or what `f` makes of the error. */
  orElseGet<A, U>(this: A, f: (error: Failure<A>) => U): Promise<Value<A> | Awaited<U>>;
  /** Resolves to the value, or rejects with what a Result's `orElseThrow` throws. */
  orElseThrow<A>(this: A, classOrMakeError?: Exclude<Matcher<Failure<A>>, string>): Promise<Value<A>>;
}
