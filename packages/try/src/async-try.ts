import type {
  Collection,
  Err,
  ErrorOf,
  Literal,
  LiteralHint,
  Matched,
  Matcher,
  NoSuchElementError,
  PlainResult,
  RecordOf,
  Result,
  Unmatched,
} from "@mon/core";
import type {
  ErrorFrom,
  Executable,
  RecipeStep,
  StepContext,
  StepError,
  StepValue,
  TimeoutError,
  ValueFrom,
  Yieldable,
} from "@mon/core/async";
import type { ItemOf, UsedError, UsedValue, ValuesFrom } from "./inference.js";
import { type Callback, checkFunction, error, ok } from "@mon/core";
import {
  bodyStep,
  brandRecipe,
  callWithContext,
  checkTime,
  type ExecuteOptions,
  makeYieldable,
  Recipe,
  refuseBareSignal,
  Retry,
  type RetryOptions,
  Run,
  Scope,
  type Step,
  UnabortableScope,
} from "@mon/core/async";
import { checkUsing } from "./dispose.js";
import { allSettledStep, allStep, anyStep, type ConcurrencyOptions } from "./async/all.js";
import { retryStep } from "./async/retry.js";
import { timeoutStep } from "./async/timeout.js";
import { cleanUpStep, usingStep } from "./async/using.js";

type Next = PlainResult | Executable;
/** What `flatMap` takes: a Result or an Executable, or a promise of one. */
export type NextOrLater = Next | PromiseLike<Next>;
type Settled<N> = Result<ValueFrom<N>, ErrorFrom<N> | Error>;

/** The Results of a collection of recipes, in its shape. */
export type ResultsFrom<C> = C extends readonly unknown[]
  ? { -readonly [K in keyof C]: Settled<C[K]> }
  : C extends Iterable<infer Item>
    ? Result<ValueFrom<Item>, ErrorFrom<Item> | Error>[]
    : { -readonly [K in keyof C]: Settled<C[K]> };

/** A recipe of steps that may be async. Nothing runs before `execute`, and a throw or rejection in any step becomes the error. */
export interface AsyncTry<out T, out E = Error> extends AsyncTryMethods, Yieldable<T, E | Error> {
  /** Runs every step and gives the Result. It never rejects, and each call runs all of the recipe again. */
  execute(options?: ExecuteOptions): Promise<Result<T, E | Error>>;
}

/** The steps of an AsyncTry. They read their types from `this`, so they can be called on any union of AsyncTries. */
export interface AsyncTryMethods {
  /** Transforms the value. */
  map<R, U>(this: R, f: (value: ValueFrom<R>, context: StepContext) => U): AsyncTry<Awaited<U>, ErrorFrom<R>>;
  /** Another name for `map`. */
  mapTry: AsyncTryMethods["map"];
  /** Continues with the Result or Executable that `f` gives. */
  flatMap<R, N extends NextOrLater>(
    this: R,
    f: (value: ValueFrom<R>, context: StepContext) => N,
  ): AsyncTry<ValueFrom<N>, ErrorFrom<R> | ErrorFrom<N>>;
  /** Another name for `flatMap`. */
  flatMapTry: AsyncTryMethods["flatMap"];
  /** Calls `f` with the value, waits for it, and keeps the value. */
  peek<R>(this: R, f: (value: ValueFrom<R>, context: StepContext) => unknown): AsyncTry<ValueFrom<R>, ErrorFrom<R>>;
  /** Transforms the error. */
  mapError<R, F>(this: R, f: (error: ErrorFrom<R>, context: StepContext) => F): AsyncTry<ValueFrom<R>, Awaited<F> | Error>;
  /** Keeps the value if it passes the type guard, and narrows it; else fails with what `makeError` gives, or a `NoSuchElementError`. */
  filter<R, U extends ValueFrom<R>, F = NoSuchElementError>(
    this: R,
    predicate: (value: ValueFrom<R>, context: StepContext) => value is U,
    makeError?: (value: ValueFrom<R>, context: StepContext) => F,
  ): AsyncTry<U, ErrorFrom<R> | Awaited<F>>;
  /** Keeps the value if `predicate` holds; else fails with what `makeError` gives, or a `NoSuchElementError`. */
  filter<R, F = NoSuchElementError>(
    this: R,
    predicate: (value: ValueFrom<R>, context: StepContext) => unknown,
    makeError?: (value: ValueFrom<R>, context: StepContext) => F,
  ): AsyncTry<ValueFrom<R>, ErrorFrom<R> | Awaited<F>>;
  /** Replaces any error of the earlier steps with the Result or Executable that `f` gives. */
  recover<R, N extends NextOrLater>(
    this: R,
    f: (error: ErrorFrom<R>, context: StepContext) => N,
  ): AsyncTry<ValueFrom<R> | ValueFrom<N>, ErrorFrom<N> | Error>;
  /** Replaces a matching error of the earlier steps. A tag also removes that error from the type. */
  recover<R, M extends Matcher<ErrorFrom<R>>, N extends NextOrLater>(
    this: R,
    matcher: M,
    f: (error: Matched<ErrorFrom<R>, M>, context: StepContext) => N,
  ): AsyncTry<ValueFrom<R> | ValueFrom<N>, Unmatched<ErrorFrom<R>, M> | ErrorFrom<N> | Error>;
  /** Calls `f` after a success, an error or an abort, and waits for it. A recipe that it gives is run. Its failure replaces a success, and never an error. */
  finally<R>(this: R, f: () => unknown): AsyncTry<ValueFrom<R>, ErrorFrom<R>>;
  /** Runs all earlier steps again after an error. Without `when`, it retries every error but one with `retryable: false`. */
  retry<R>(this: R, options?: RetryOptions<ErrorFrom<R>>): AsyncTry<ValueFrom<R>, ErrorFrom<R>>;
  /** Aborts the earlier steps with a `TimeoutError` once the time is up. Before `retry` it limits each attempt, after it all of them. */
  timeout<R>(this: R, milliseconds: number): AsyncTry<ValueFrom<R>, ErrorFrom<R> | TimeoutError>;
}

/** The ways to make an AsyncTry. */
export interface AsyncTryStatics {
  /** Starts with what `f` gives. */
  of<U>(f: (context: StepContext) => U): AsyncTry<Awaited<U>, Error>;
  /** Succeeds with no value. */
  ok(): AsyncTry<void, never>;
  /** Succeeds with a value. */
  ok<T>(value: T): AsyncTry<T, never>;
  /** Fails with an error. */
  error<const E extends Literal>(error: E | LiteralHint): AsyncTry<never, E>;
  /** Starts with the Result or Executable that `f` gives. */
  from<N extends NextOrLater>(f: (context: StepContext) => N): AsyncTry<ValueFrom<N>, ErrorFrom<N> | Error>;
  /**
   * Makes a recipe of an async generator, in which `yield*` of a recipe, a Result or an AsyncResult gives the value or ends with the
   * error. A returned Result is adopted. Put clean-up that must run in `using` or `finally`, as an abort can skip a `finally` block.
   *
   * @example
   * AsyncTry.gen(async function* () {
   *   const user = yield* fetchUser(id).retry();
   *   return yield* fetchOrders(user);
   * });
   */
  gen<Y extends Err<unknown> | RecipeStep, R>(
    body: (context: StepContext) => AsyncGenerator<Y, R, unknown>,
  ): AsyncTry<StepValue<R>, ErrorOf<Y> | StepError<R> | Error>;
  /**
   * Acquires a resource, uses it and releases it exactly once, even if it arrives after an abort: by default through its
   * `Symbol.asyncDispose` or `Symbol.dispose`. A Result or Executable that `use` gives is run before the release.
   */
  using<Resource, U>(
    acquire: (context: StepContext) => Resource,
    use: (resource: Awaited<Resource>, context: StepContext) => U,
    release?: (resource: Awaited<Resource>) => unknown,
  ): AsyncTry<UsedValue<Awaited<U>, Executable>, UsedError<Awaited<U>, Executable> | Error>;
  /** Runs the recipes side by side, and gives their values in the same shape. The first error aborts the rest, and waits for their clean-up. */
  all<const C extends Collection<NextOrLater> | RecordOf<C, NextOrLater>>(
    tries: C,
    options?: ConcurrencyOptions,
  ): AsyncTry<ValuesFrom<C>, ErrorFrom<ItemOf<C>> | Error>;
  /** Runs the recipes side by side, and gives the Result of each, in the same shape. */
  allSettled<const C extends Collection<NextOrLater> | RecordOf<C, NextOrLater>>(
    tries: C,
    options?: ConcurrencyOptions,
  ): AsyncTry<ResultsFrom<C>, Error>;
  /** Runs the recipes side by side, and gives the first success, which aborts the rest. With none it fails with an `AggregateError`. */
  any<const C extends Collection<NextOrLater> | RecordOf<C, NextOrLater>>(
    tries: C,
    options?: ConcurrencyOptions,
  ): AsyncTry<ValueFrom<ItemOf<C>>, Error>;
}

// The class is inside a function so that a bundler can drop it whole.
function defineRecipe() {
  // Types are erased here, and `AsyncTryMethods` states them.
  class AsyncTryRecipe extends Recipe implements Record<Exclude<keyof AsyncTry<unknown>, symbol>, unknown> {
    finally(f: () => unknown) {
      checkFunction("finally", f);
      return this.add(cleanUpStep("finally", f));
    }

    retry(options: RetryOptions<unknown> = {}) {
      return new AsyncTryRecipe(retryStep(this, new Retry(options, 100)));
    }

    timeout(milliseconds: number) {
      checkTime("timeout", milliseconds);
      return new AsyncTryRecipe(timeoutStep(this, milliseconds));
    }

    execute(options?: ExecuteOptions) {
      refuseBareSignal("execute", options);
      if (!options?.signal) return new Run(new UnabortableScope(), options).execute(this);
      const scope = new Scope(options.signal);
      return new Run(scope, options).execute(this, () => scope.close());
    }
  }
  brandRecipe(AsyncTryRecipe, "AsyncTry");
  makeYieldable(AsyncTryRecipe);
  // Its other members are reached through the interface.
  return AsyncTryRecipe as new (step: Step) => Recipe;
}

/** The class of an AsyncTry, which is made from its first step. */
export const AsyncTryRecipe = /* @__PURE__ */ defineRecipe();

function from(f: Callback): Recipe {
  checkFunction("AsyncTry.from", f);
  return new AsyncTryRecipe((_, run) => run.call(callWithContext, f, (next) => run.follow(next, "AsyncTry.from")));
}

/** The statics of `AsyncTry`, with their types erased. */
const statics = {
  of(f: Callback): Recipe {
    checkFunction("AsyncTry.of", f);
    return new AsyncTryRecipe((_, run) => run.call(callWithContext, f, ok));
  },
  from,
  ok: (value: unknown) => from(() => ok(value)),
  error: (cause: unknown) => from(() => error(cause)),
  gen(body: Callback): Recipe {
    checkFunction("AsyncTry.gen", body);
    return new AsyncTryRecipe(bodyStep("AsyncTry.gen", body, AsyncTryRecipe));
  },
  using(acquire: Callback, use: Callback, release?: Callback): Recipe {
    checkUsing("AsyncTry.using", acquire, use, release);
    return new AsyncTryRecipe(usingStep(acquire, use, release));
  },
  all: (tries: unknown, options?: ConcurrencyOptions) => new AsyncTryRecipe(allStep(tries, options)),
  allSettled: (tries: unknown, options?: ConcurrencyOptions) => new AsyncTryRecipe(allSettledStep(tries, options)),
  any: (tries: unknown, options?: ConcurrencyOptions) => new AsyncTryRecipe(anyStep(tries, options)),
} satisfies Record<keyof AsyncTryStatics, unknown>;

/**
 * Makes recipes of async steps, with retries, timeouts and cancellation.
 *
 * @example
 * await AsyncTry.of(({ signal }) => fetch(url, { signal })).timeout(2_000).retry({ attempts: 3 }).execute();
 */
export const AsyncTry = statics as object as AsyncTryStatics;
