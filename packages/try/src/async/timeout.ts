import { type Loadable, Scope, type Step, TimeLimit } from "@mon/core/async";

/** Makes the step that runs `recipe` in a scope of its own, which aborts when the time is up. */
export function timeoutStep(recipe: Loadable, milliseconds: number): Step {
  return (_, run) => {
    const outer = run.scope;
    const scope = new Scope(outer);
    const limit = new TimeLimit(scope, milliseconds);
    // A finished scope follows its parent until the next one starts, so that an abort still closes a response that it gave.
    outer.inner?.close();
    outer.inner = scope;
    run.scope = scope;
    return recipe.load(run, (result) => {
      limit.end();
      run.scope = outer;
      return result;
    });
  };
}
