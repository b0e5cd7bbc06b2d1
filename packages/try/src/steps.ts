import { error, isResult, ok } from "@mon/core";
import {
  answerOf,
  type Callback,
  type Executable,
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

// Reading `execute` is safe on every value but an absent one.
const isAdopted = (used: unknown) =>
  isResult(used) || recipeKind(used) || typeof (used as Partial<Executable> | undefined)?.execute === "function";

/** A step that acquires a resource, and puts its release on the stack before it uses it. */
export const withResource =
  (acquire: Callback, use: Callback, release?: Callback): Step =>
  async (_, run) => {
    const releaser = (resource: unknown) => releaseOf(resource, release, [Symbol.asyncDispose, Symbol.dispose]);
    run.scope.check();
    let abandoned = false;
    // This handler comes before the abort's, so the release of a resource that was already there is waited for.
    const arrival = Promise.resolve(acquire(run.context)).then((resource) => {
      if (abandoned) return cleanUp(() => releaser(resource)())(error(0), run);
      run.steps.push(cleanUp(releaser(resource)));
      return resource;
    });
    try {
      const resource = await run.wait(arrival);
      return run.call(use, resource, (used) => (isAdopted(used) ? run.follow(used) : ok(used)));
    } finally {
      abandoned = true;
    }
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
