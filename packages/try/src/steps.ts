import { isResult, ok } from "@mon/core";
import {
  answerOf,
  type Callback,
  type ExecuteOptions,
  forbidsRetry,
  type Loadable,
  recipeKind,
  reportCleanup,
  type RetryPolicy,
  Run,
  Scope,
  type Step,
  type StepContext,
  timedOut,
} from "@mon/core/async";
import { releaseOf } from "./dispose.js";

// The getter is the object's own, so that `{ ...context }` carries the signal too.
const contextOf = (scope: Scope): StepContext => ({
  get signal() {
    return scope.signal;
  },
});

/** Makes the run of an AsyncTry. Its last step closes the scope. */
export function newRun(scope: Scope, options: ExecuteOptions | undefined): Run {
  const run = new Run("AsyncTry", scope, contextOf(scope), options);
  run.steps.push((result) => {
    scope.close();
    return result;
  });
  return run;
}

/** A step that runs `f` whatever came before, an abort included. Its failure replaces a success, and never hides an error. */
export const cleanUp =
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

/** A step that acquires a resource, and puts its release on the stack before it uses it. */
export const withResource =
  (acquire: Callback, use: Callback, release?: Callback): Step =>
  async (_, run) => {
    const releaser = (resource: unknown) => releaseOf(resource, release, [Symbol.asyncDispose, Symbol.dispose]);
    run.scope.check();
    const pending = Promise.resolve(acquire(run.context));
    const resource = await run.wait(pending).catch((thrown: unknown) => {
      // After an abort the resource may still arrive. If `acquire` itself failed, there is none.
      pending
        .then(
          (late) => releaser(late)(),
          () => {},
        )
        .catch((failure: unknown) => reportCleanup(run.options, failure));
      throw thrown;
    });
    run.steps.push(cleanUp(releaser(resource)));
    return run.call(use, resource, (used) => (isResult(used) || recipeKind(used) ? run.follow(used) : ok(used)));
  };

/** A step that runs `recipe` in a scope of its own, which a timer aborts. */
export const withTimeout =
  (recipe: Loadable, milliseconds: number): Step =>
  (result, run) => {
    const { scope: outer, context } = run;
    const scope = (run.scope = outer.inner = new Scope());
    run.context = contextOf(scope);
    if (outer.error) scope.abort(outer.error);
    const timer = setTimeout(() => scope.abort(timedOut(milliseconds)), milliseconds);
    run.steps.push((outcome) => {
      clearTimeout(timer);
      run.scope = outer;
      run.context = context;
      return outcome;
    });
    recipe.load(run.steps);
    return result;
  };

/** A step that runs `recipe`, and after an error that the policy allows, the next attempt. */
export const withRetry =
  (recipe: Loadable, policy: RetryPolicy, attempt = 1): Step =>
  (_, run) => {
    const { irreversible } = run;
    run.steps.push((result) => {
      if (result.ok || attempt >= policy.attempts || run.irreversible > irreversible) return result;
      const { when } = policy;
      if (!when && forbidsRetry(result.error)) return result;
      return run.call(
        (error) => !when || answerOf(when, error),
        result.error,
        async (wanted) => {
          if (wanted) {
            await policy.pause(result.error, attempt, run.scope);
            run.steps.push(withRetry(recipe, policy, attempt + 1));
          }
          return result;
        },
      );
    });
    recipe.load(run.steps);
    return ok();
  };
