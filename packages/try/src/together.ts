import { error, itemsOf, ok, reshape } from "@mon/core";
import { type AnyResult, checkCount, checkOptions, type Loadable, Run, Scope, type Step } from "@mon/core/async";

/** The options of `all`, `allSettled` and `any`. */
export interface ConcurrencyOptions {
  /** The most recipes that run at once. By default there is no limit. */
  readonly concurrency?: number | undefined;
}

/**
 * The step of `all`, `allSettled` and `any`. It runs the recipes side by side until one gives the `decisive` variant, which aborts
 * the rest and is the outcome: an error for `all`, a success for `any`, none for `allSettled`. No recipe outlives the step.
 */
export const together = (
  from: (f: () => unknown) => Loadable,
  decisive: boolean | undefined,
  tries: unknown,
  options: ConcurrencyOptions = {},
): Step => {
  checkOptions("all", options);
  const { concurrency = Infinity } = options;
  checkCount("concurrency", concurrency);
  const [iterable, keys] = itemsOf(tries);
  const items = [...iterable];
  // A promise is already running, and may reject before its turn comes, or with no turn at all.
  for (const item of items) if (item instanceof Promise) item.catch(() => {});

  return async (_, run) => {
    const group = new Scope(run.scope);
    const kept: unknown[] = [];
    const workers: unknown[] = [];
    let outcome: AnyResult | undefined;
    let next = 0;
    const more = () => !group.aborted && next < items.length;
    const work = async () => {
      while (more()) {
        const index = next++;
        const child = new Run(new Scope(group), run.options);
        await child.execute(
          from(() => items[index]),
          (result) => {
            child.scope.close();
            run.spent += child.spent;
            kept[index] = decisive === undefined ? result : result.ok ? result.value : result.error;
            if (result.ok !== decisive) return;
            outcome ??= result;
            group.abort();
          },
        );
      }
    };
    while (more() && workers.length < concurrency) {
      // These pauses let quick recipes finish and free their memory as a long list goes on. The first lets this step nest to any depth.
      if (!(workers.length % 16)) await 0;
      workers.push(work());
    }
    await Promise.all(workers);
    group.close();

    if (outcome) return outcome;
    // Only an `all` whose every recipe succeeded in spite of an abort has an outcome that is not the abort's doing.
    if (decisive !== false || next < items.length || !next) run.scope.check();
    return decisive ? error(new AggregateError(kept, "Expected a success")) : ok(reshape(kept, keys));
  };
};
