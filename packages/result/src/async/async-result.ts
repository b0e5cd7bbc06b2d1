import type {
  Collection,
  Erased,
  Err,
  ErrorOf,
  Literal,
  LiteralHint,
  Matched,
  Matcher,
  PlainResult,
  RecordOf,
  Result,
  Unmatched,
  ValueOf,
} from "@mon/core";
import type { Errors, ItemOf, Values } from "../combine.js";
import type { AdoptedError, AdoptedValue } from "../gen.js";
import type { SchemaError, SchemaOutput, StandardSchema } from "../parse.js";
import { all, partition, validate } from "./combine.js";
import { error, from, fromPromise, of, ok, parse } from "./create.js";
import { fn, gen } from "./gen.js";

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
type Eventual = PlainResult | PromiseLike<PlainResult>;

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
   * Calls `f` after a value, an error or a rejection, and keeps that outcome. A recipe that `f` returns is run, and any other
   * value is ignored. A throw, a rejection or that recipe's error rejects.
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

// An alias, as a compiler can spell that out in a user's declarations where it could not name an unexported interface.
type AsyncResultFactories = {
  /** Makes an AsyncResult that has succeeded with no value. */
  ok(this: void): AsyncResult<void, never>;
  /** Makes an AsyncResult that holds a value. A promise is held as it is: to wait for one, use `of`. */
  ok<T>(this: void, value: T): AsyncResult<T, never>;
  /** Makes an AsyncResult that holds an error, which can be of any type. */
  error<const E extends Literal>(this: void, error: E | LiteralHint): AsyncResult<never, E>;
  /**
   * Runs `f` now, and gives what it resolves to. A throw or rejection becomes the error.
   *
   * @example
   * await AsyncResult.of(() => fetch(url)); // Result<Response, Error>
   */
  of<T>(this: void, f: () => T): AsyncResult<Awaited<T>, Error>;
  /**
   * Makes an AsyncResult of a Result or of a promise of one. If the promise rejects, so does the AsyncResult.
   *
   * @example
   * await AsyncResult.from(Result.ok(2)).mapValue(async (n) => n * 2); // Result.ok(4)
   */
  from<R extends Eventual>(this: void, source: R): AsyncResult<ValueOf<Awaited<R>>, ErrorOf<Awaited<R>>>;
  /**
   * Makes an AsyncResult of a promise that has started. `toError` gets a rejection as it is, and what it returns is the error.
   *
   * @example
   * await AsyncResult.fromPromise(fetch(url), (cause) => new Offline({ cause })); // Result<Response, Offline>
   */
  fromPromise<T, E>(this: void, promise: PromiseLike<T>, toError: (reason: unknown) => E | PromiseLike<E>): AsyncResult<T, E>;
  /**
   * Checks an input with any Standard Schema validator, async ones too, and gives its output or a `SchemaError`.
   *
   * @example
   * await AsyncResult.parse(z.string().refine(isFree), "ada");
   */
  parse<S extends StandardSchema>(this: void, schema: S, input: unknown): AsyncResult<SchemaOutput<S>, SchemaError>;
  /**
   * Gathers the values of a tuple, iterable or record in the same shape, or settles at the first error to arrive. The others run on.
   *
   * @example
   * await AsyncResult.all({ user: findUser(id), orders: findOrders(id) });
   */
  all<C extends Collection<Eventual> | RecordOf<C, Eventual>>(
    this: void,
    results: C,
  ): AsyncResult<Values<C>, ErrorOf<Awaited<ItemOf<C>>>>;
  /**
   * Is `all` with every error, in the order given: an array of them, or for a record a record of the keys that failed.
   *
   * @example
   * await AsyncResult.validate({ name: checkName(form), email: checkEmail(form) });
   */
  validate<C extends Collection<Eventual> | RecordOf<C, Eventual>>(this: void, results: C): AsyncResult<Values<C>, Errors<C>>;
  /**
   * Waits for every Result, and splits them into their values and their errors, each in the order given.
   *
   * @example
   * const [sent, failures] = await AsyncResult.partition(recipients.map(send));
   */
  partition<C extends readonly [] | Iterable<Eventual>>(
    this: void,
    results: C,
  ): Promise<[values: ValueOf<Awaited<ItemOf<C>>>[], errors: ErrorOf<Awaited<ItemOf<C>>>[]]>;
  /**
   * Runs an async generator in which `yield*` of a Result or an AsyncResult gives the value or ends with the error. A returned Result
   * is adopted, and any other value becomes `ok`. A throw rejects. For recipes there is `AsyncTry.gen`.
   *
   * @example
   * await AsyncResult.gen(async function* () {
   *   const user = yield* findUser(id);
   *   return yield* findOrders(user);
   * });
   */
  gen<Y extends Err<unknown>, R>(
    this: void,
    body: () => AsyncGenerator<Y, R, unknown>,
  ): AsyncResult<AdoptedValue<R>, ErrorOf<Y> | AdoptedError<R>>;
  /**
   * Is `gen` as a reusable function, which passes its arguments and `this` on to the generator.
   *
   * @example
   * const ordersOf = AsyncResult.fn(async function* (id: string) {
   *   return yield* findOrders(yield* findUser(id));
   * });
   */
  fn<Args extends unknown[], Y extends Err<unknown>, R>(
    this: void,
    body: (this: void, ...args: Args) => AsyncGenerator<Y, R, unknown>,
  ): (...args: Args) => AsyncResult<AdoptedValue<R>, ErrorOf<Y> | AdoptedError<R>>;
  /** Is `gen` as a reusable method, whose `this` has the type that the generator declares. */
  fn<This, Args extends unknown[], Y extends Err<unknown>, R>(
    this: void,
    body: (this: This, ...args: Args) => AsyncGenerator<Y, R, unknown>,
  ): (this: This, ...args: Args) => AsyncResult<AdoptedValue<R>, ErrorOf<Y> | AdoptedError<R>>;
};

/** What the compiler can check of the implementation, whose types are erased: that no factory and no method is missing. */
type Implementation = Erased<AsyncResultFactories> & { from(source: unknown): Erased<AsyncResultMethods & PromiseLike<unknown>> };

/**
 * The ways to make and combine AsyncResults.
 *
 * @example
 * await AsyncResult.of(() => fetch(url)).map((response) => response.text()).orElse("");
 */
export const AsyncResult = {
  ok,
  error,
  of,
  from,
  fromPromise,
  all,
  validate,
  partition,
  parse,
  gen,
  fn,
} satisfies Implementation as unknown as AsyncResultFactories;
