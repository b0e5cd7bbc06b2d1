import {
  addDoubt,
  type AnyResult,
  type AnyRun,
  type DoubtListener,
  forbidsRetry,
  freshStack,
  type Loadable,
  type NestedOptions,
  type Retry,
  Run,
  type Step,
} from "@mon/core/async";

/** A first attempt starts at once, as any first step does. Only retries that are nested deeper than this wait for a fresh stack. */
const deepestAtOnce = 20;
let startingAtOnce = 0;

function startAttempt(attempt: Run, recipe: Loadable): Promise<AnyResult> {
  if (startingAtOnce >= deepestAtOnce) return freshStack().then(() => attempt.execute(recipe));
  startingAtOnce++;
  try {
    return attempt.execute(recipe);
  } finally {
    startingAtOnce--;
  }
}

async function runAttempt(recipe: Loadable, run: AnyRun, onDoubt: DoubtListener) {
  const options: NestedOptions = { ...run.options, onDoubt };
  const attempt = new Run(run.scope, options);
  const result = await startAttempt(attempt, recipe);
  run.spent += attempt.spent;
  if (result.ok || attempt.spent) return { result, wants: undefined };
  return { result, wants: (matched: boolean | undefined) => matched ?? !forbidsRetry(result.error) };
}

/** Makes the step that runs `recipe` until it succeeds or may not be run again. Each attempt is a run of its own. */
export function retryStep(recipe: Loadable, retry: Retry): Step {
  return (_, run) =>
    retry.run({
      scope: run.scope,
      options: run.options,
      attempt: (onDoubt) => runAttempt(recipe, run, onDoubt),
      onDoubt: (doubt) => addDoubt(run, doubt),
    });
}
