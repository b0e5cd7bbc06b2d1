import { type Loadable, nextInnerScope, type Step, TimeLimit } from "@mon/core/async";

/** Makes the step that runs `recipe` in a scope of its own, which aborts when the time is up. */
export function timeoutStep(recipe: Loadable, milliseconds: number): Step {
  return (_, run) => {
    const outer = run.scope;
    const scope = nextInnerScope(outer);
    const limit = new TimeLimit(scope, milliseconds);
    run.scope = scope;
    return recipe.load(run, (result) => {
      limit.end();
      run.scope = outer;
      return result;
    });
  };
}
