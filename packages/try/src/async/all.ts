import { atItem, describe, error, itemsOf, ok, reshape } from "@mon/core";
import { type AnyResult, type AnyRun, checkCount, checkOptions, nestedOptions, type Step } from "@mon/core/async";
import { Pool, type Work } from "./pool.js";

/** The options of `all`, `allSettled` and `any`. */
export interface ConcurrencyOptions {
  /** The most recipes that run at once. By default there is no limit. */
  readonly concurrency?: number | undefined;
}

/** An item that is already running may reject before its turn comes, or with no turn at all. */
function markHandled(item: unknown): void {
  const tag = Object.prototype.toString.call(item);
  // Any other thenable is left alone, as calling its `then` may start a query.
  if (tag === "[object Promise]" || tag === "[object AsyncResult]") (item as PromiseLike<unknown>).then(undefined, () => {});
}

/** The checked arguments of `all`, `allSettled` or `any`. */
class Group {
  readonly #operation: string;
  readonly #concurrency: number;
  readonly #items: unknown[];
  readonly #keys: ReturnType<typeof itemsOf>[1];

  constructor(operation: string, tries: unknown, options: ConcurrencyOptions = {}) {
    const [items, keys] = itemsOf(tries, operation);
    this.#operation = operation;
    this.#items = [...items];
    this.#keys = keys;
    this.#items.forEach(markHandled);
    checkOptions(operation, options);
    const { concurrency = Infinity } = options;
    checkCount(`${operation}: concurrency`, concurrency);
    this.#concurrency = concurrency;
  }

  get size(): number {
    return this.#items.length;
  }

  /** Runs the items side by side and hands each result to `onEnd`, which may `stop` the rest. */
  async run(run: AnyRun, onEnd: (result: AnyResult, index: number, stop: () => void) => void): Promise<void> {
    const pool = new Pool(run.scope, nestedOptions(run));
    const stop = () => pool.scope.abort();
    let started = 0;
    const work: Work = {
      take: () => (started < this.size ? { item: this.#items[started], index: started++ } : undefined),
      start: (item) => item,
      nameOf: (index) => atItem(this.#operation, index, this.#keys),
      end: (result, index) => onEnd(result, index, stop),
    };
    await pool.run(work, this.#concurrency);
    pool.scope.close();
  }

  /** Puts one value for each item into the shape that the items came in. */
  reshape(values: unknown[]): unknown {
    return reshape(values, this.#keys);
  }
}

/** Makes the step that gives every value, or the first error. */
export function allStep(tries: unknown, options: ConcurrencyOptions | undefined): Step {
  const group = new Group("AsyncTry.all", tries, options);
  return async (_, run) => {
    run.scope.check();
    const values: unknown[] = [];
    let succeeded = 0;
    let firstError: AnyResult | undefined;
    await group.run(run, (result, index, stop) => {
      if (result.ok) {
        values[index] = result.value;
        succeeded++;
      } else {
        firstError ??= result;
        stop();
      }
    });
    if (firstError) return firstError;
    // If every item succeeded in spite of an abort, that is the outcome.
    if (succeeded < group.size) run.scope.check();
    return ok(group.reshape(values));
  };
}

/** Makes the step that gives every Result. */
export function allSettledStep(tries: unknown, options: ConcurrencyOptions | undefined): Step {
  const group = new Group("AsyncTry.allSettled", tries, options);
  return async (_, run) => {
    const results: AnyResult[] = [];
    await group.run(run, (result, index) => (results[index] = result));
    run.scope.check();
    return ok(group.reshape(results));
  };
}

/** Makes the step that gives the first success, or every error. */
export function anyStep(tries: unknown, options: ConcurrencyOptions | undefined): Step {
  const group = new Group("AsyncTry.any", tries, options);
  return async (_, run) => {
    const errors: unknown[] = [];
    let firstSuccess: AnyResult | undefined;
    await group.run(run, (result, index, stop) => {
      if (result.ok) {
        firstSuccess ??= result;
        stop();
      } else {
        errors[index] = result.error;
      }
    });
    if (firstSuccess) return firstSuccess;
    run.scope.check();
    const why = group.size
      ? `none of ${group.size} succeeded. The first error: ${describe(errors[0])}`
      : "it was given no recipe";
    return error(new AggregateError(errors, `AsyncTry.any: ${why}`));
  };
}
