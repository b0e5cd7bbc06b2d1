import { error, ok } from "@mon/core";
import {
  type AnyResult,
  brandRecipe,
  type Callback,
  checkTime,
  type ExecuteOptions,
  type Progress,
  Recipe,
  type RetryOptions,
  retryPolicy,
  Scope,
} from "@mon/core/async";
import type { ConcurrencyOptions } from "./together.js";
import { cleanUp, newRun, withResource, withRetry, withTimeout } from "./steps.js";
import { all, allSettled, any } from "./together.js";

/** Makes the statics of `AsyncTry`. The class is inside a function so that a bundler can drop it whole. */
export function defineAsyncTry(): object {
  // Types are erased here, and `AsyncTryMethods` states them.
  class AsyncRecipe extends Recipe {
    finally(f: () => unknown) {
      return this.append(cleanUp(f));
    }
    retry(options: RetryOptions<unknown> = {}) {
      return new AsyncRecipe(withRetry(this, retryPolicy(options, 100)));
    }
    timeout(milliseconds: number) {
      checkTime("timeout", milliseconds);
      return new AsyncRecipe(withTimeout(this, milliseconds));
    }
    execute(options?: ExecuteOptions): Promise<AnyResult> {
      return Promise.resolve(newRun(new Scope(false).follow(options?.signal), options).start(this));
    }
  }
  brandRecipe(AsyncRecipe, "AsyncTry");

  const from = (f: Callback, next?: (value: unknown) => Progress) =>
    new AsyncRecipe((_, run) => run.call((_, context) => f(context), undefined, next));
  const sideBySide = (step: typeof all) => (tries: unknown, options?: ConcurrencyOptions) =>
    new AsyncRecipe(step(tries, options));

  return {
    of: (f: Callback) => from(f, ok),
    from: (f: Callback) => from(f),
    ok: (value: unknown) => from(() => ok(value)),
    error: (cause: unknown) => from(() => error(cause)),
    using: (acquire: Callback, use: Callback, release?: Callback) => new AsyncRecipe(withResource(acquire, use, release)),
    all: sideBySide(all),
    allSettled: sideBySide(allSettled),
    any: sideBySide(any),
  };
}
