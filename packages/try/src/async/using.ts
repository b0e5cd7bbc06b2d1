import { type Callback, isResult, ok } from "@mon/core";
import {
  type AnyResult,
  type AnyRun,
  failure,
  isExecutable,
  nest,
  recipeKind,
  reportCleanup,
  settle,
  type Step,
  UnabortableScope,
} from "@mon/core/async";
import { releaseOf } from "../dispose.js";

/** Calls a clean-up whatever came before. A recipe that it gives is run, and nothing aborts that. */
const runCleanUp = (operation: string, cleanUp: () => unknown, run: AnyRun) =>
  settle(operation, cleanUp, (executable) => nest(run, executable, new UnabortableScope()));

/** Makes the step of a clean-up. Its failure replaces a success, and never hides an error. */
export function cleanUpStep(operation: string, cleanUp: () => unknown): Step {
  return async (result, run) => {
    const cleaned = await runCleanUp(operation, cleanUp, run);
    if (cleaned.ok) return result;
    if (result.ok) return failure(cleaned.error);
    reportCleanup(run.options, cleaned.error);
    return result;
  };
}

/** Makes the step that acquires a resource, uses it and releases it exactly once. */
export function usingStep(acquire: Callback, use: Callback, release: Callback | undefined): Step {
  return (_, run) => {
    let free: (() => unknown) | undefined;
    let isOver = false;
    run.steps.push(
      cleanUpStep("using: release", () => {
        isOver = true;
        return free?.();
      }),
    );

    async function arrive(_input: unknown, context: unknown) {
      const resource = await acquire(context);
      free = releaseOf(resource, release, Symbol.asyncDispose);
      if (!isOver) return resource;
      // It came after an abort, and the step that releases it has already run.
      const released: AnyResult = await runCleanUp("using: release", free, run);
      if (!released.ok) reportCleanup(run.options, released.error);
      return undefined;
    }

    const adopt = (used: unknown) =>
      isResult(used) || recipeKind(used) || isExecutable(used) ? run.follow(used, "using") : ok(used);
    return run.call(arrive, undefined, (resource) => run.call(use, resource, adopt));
  };
}
