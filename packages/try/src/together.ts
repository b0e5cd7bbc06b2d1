import { error, itemsOf, ok, reshape } from "@mon/core";
import { type AnyResult, checkCount, checkOptions, Scope, type Step } from "@mon/core/async";
import { newRun } from "./steps.js";

/** The options of `all`, `allSettled` and `any`. */
export interface ConcurrencyOptions {
  /** The most recipes that run at once. By default there is no limit. */
  readonly concurrency?: number | undefined;
}

/** Starts after this many wait one microtask, so that quick recipes finish and free their memory as a long list goes on. */
const batch = 1024;

/**
 * Makes the step of `all`, `allSettled` or `any`. It runs the recipes side by side until one gives the `decisive` variant, which
 * aborts the rest and is the outcome. With none, `conclude` gets what `keep` took from each Result. No recipe outlives the step.
 */
function together(
  name: string,
  decisive: boolean | undefined,
  keep: (result: AnyResult) => unknown,
  conclude: (kept: unknown[], keys: string[] | undefined) => AnyResult,
) {
  return (tries: unknown, options: ConcurrencyOptions = {}): Step => {
    checkOptions(name, options);
    const { concurrency = Infinity } = options;
    checkCount(`${name}: concurrency`, concurrency);
    const [iterable, keys] = itemsOf(tries);
    const items = [...iterable];
    // A promise is already running, and may reject before its turn comes, or with no turn at all.
    for (const item of items) if (item instanceof Promise) item.catch(() => {});

    return async (_, run) => {
      const group = new Scope().within(run.scope);
      const kept = new Array<unknown>(items.length);
      let outcome: AnyResult | undefined;
      let started = 0;
      let running = 0;
      let wake = () => {};
      const oneSettled = () => new Promise<void>((resolve) => (wake = resolve));

      while (started < items.length) {
        // The first of these waits also lets these steps nest to any depth.
        if (started % batch === 0) await undefined;
        while (running >= concurrency) await oneSettled();
        if (outcome || group.error) break;
        const index = started++;
        const child = newRun(new Scope().within(group), run.options);
        const settle = (result: AnyResult) => {
          running--;
          run.irreversible += child.irreversible;
          kept[index] = keep(result);
          if (!outcome && result.ok === decisive) {
            outcome = result;
            if (running) group.abort(AbortSignal.abort().reason);
          }
          wake();
        };
        running++;
        const progress = child.start({
          load: (steps) => steps.push(() => child.call((item) => item, items[index])),
        });
        if (progress instanceof Promise) void progress.then(settle);
        else settle(progress);
      }
      while (running) await oneSettled();
      group.close();

      if (outcome) return outcome;
      // Only an `all` whose every recipe succeeded in spite of an abort has an outcome that is not the abort's doing.
      if (decisive !== false || !started || started < items.length) run.scope.check();
      return conclude(kept, keys);
    };
  };
}

const contentOf = (result: AnyResult) => (result.ok ? result.value : result.error);
const inShape = (kept: unknown[], keys: string[] | undefined) => ok(reshape(kept, keys));

/** The step of `AsyncTry.all`. */
export const all = /* @__PURE__ */ together("all", false, contentOf, inShape);

/** The step of `AsyncTry.allSettled`. */
export const allSettled = /* @__PURE__ */ together("allSettled", undefined, (result) => result, inShape);

/** The step of `AsyncTry.any`. */
export const any = /* @__PURE__ */ together("any", true, contentOf, (errors) =>
  error(new AggregateError(errors, "No recipe succeeded")),
);
