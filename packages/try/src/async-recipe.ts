import { error, isResult, ok } from "@mon/core";
import {
  brandRecipe,
  type Callback,
  checkTime,
  type ExecuteOptions,
  forbidsRetry,
  isExecutable,
  type Progress,
  Recipe,
  recipeKind,
  reportCleanup,
  type RetryOptions,
  retryPolicy,
  Run,
  Scope,
  type Step,
  TimeoutError,
} from "@mon/core/async";
import { releaseOf } from "./dispose.js";
import { type ConcurrencyOptions, together } from "./together.js";

/** Makes the statics of `AsyncTry`. The class is inside a function so that a bundler can drop it whole. */
export function defineAsyncTry(): object {
  // A step that runs `f` whatever came before, an abort included. Its failure replaces a success, and never hides an error.
  const cleanUp =
    (f: () => unknown): Step =>
    async (result, run) => {
      try {
        await f();
      } catch (thrown) {
        if (result.ok) throw thrown;
        reportCleanup(run.options, thrown);
      }
      return result;
    };

  // Types are erased here, and `AsyncTryMethods` states them.
  class AsyncTryRecipe extends Recipe {
    finally(f: () => unknown) {
      return this.add(cleanUp(f));
    }

    retry(options: RetryOptions<unknown> = {}) {
      const policy = retryPolicy(options, 100);
      const attempt = (run: Run, number: number, spent = run.spent): Progress =>
        this.load(run, async (result) =>
          !result.ok &&
          run.spent === spent &&
          (await policy(result.error, number, run.scope, (matched) => matched ?? !forbidsRetry(result.error)))
            ? attempt(run, number + 1)
            : result,
        );
      return new AsyncTryRecipe((_, run) => attempt(run, 1));
    }

    timeout(milliseconds: number) {
      checkTime("timeout", milliseconds);
      return new AsyncTryRecipe((_, run) => {
        const outer: Scope & { inner?: Scope } = run.scope;
        const scope = new Scope(outer);
        const timer = setTimeout(() => scope.abort(new TimeoutError(`Timed out after ${milliseconds} ms`)), milliseconds);
        // A finished scope follows its parent until the next one starts, so that an abort still closes a response that it gave.
        outer.inner?.close();
        run.scope = outer.inner = scope;
        return this.load(run, (result) => {
          clearTimeout(timer);
          run.scope = outer;
          return result;
        });
      });
    }

    execute(options?: ExecuteOptions) {
      const scope = new Scope(options?.signal);
      return new Run(scope, options).execute(this, () => scope.close());
    }
  }
  brandRecipe(AsyncTryRecipe, "AsyncTry");

  const from = (f: Callback, next?: (value: unknown) => Progress) =>
    new AsyncTryRecipe((_, run) => run.call((_, context) => f(context), undefined, next));

  const using = (acquire: Callback, use: Callback, release?: Callback) =>
    new AsyncTryRecipe((_, run) => {
      let over: unknown;
      let free: (() => unknown) | undefined;
      run.steps.push(cleanUp(() => ((over = true), free?.())));
      const arrive = async (_: unknown, context: unknown) => {
        const resource = await acquire(context);
        free = releaseOf(resource, release, Symbol.asyncDispose);
        // It came after an abort, and the step that releases it has already run.
        if (over) await cleanUp(free)(error(over), run);
        return resource;
      };
      return run.call(arrive, undefined, (resource) =>
        run.call(use, resource, (used) =>
          isResult(used) || recipeKind(used) || isExecutable(used) ? run.follow(used) : ok(used),
        ),
      );
    });

  const sideBySide = (decisive?: boolean) => (tries: unknown, options?: ConcurrencyOptions) =>
    new AsyncTryRecipe(together(from, decisive, tries, options));

  return {
    of: (f: Callback) => from(f, ok),
    from: (f: Callback) => from(f),
    ok: (value: unknown) => from(() => ok(value)),
    error: (cause: unknown) => from(() => error(cause)),
    using,
    all: sideBySide(false),
    allSettled: sideBySide(),
    any: sideBySide(true),
  };
}
