import { atItem, ok } from "@mon/core";
import { type AnyResult, type AnyRun, type ErrorFrom, nestedOptions, type StepContext, type ValueFrom } from "@mon/core/async";
import { type AsyncTry, AsyncTryRecipe, type NextOrLater } from "../async-try.js";
import { checkItemArguments, type EachOptions, type ItemCallback, type ItemSource } from "./items.js";
import { Pool, type Work } from "./pool.js";
import { Source } from "./source.js";

async function runEach(run: AnyRun, given: unknown, f: ItemCallback, concurrency: number): Promise<AnyResult> {
  run.scope.check();
  const pool = new Pool(run.scope, nestedOptions(run));
  const values: unknown[] = [];
  let firstError: AnyResult | undefined;

  function fail(result: AnyResult): void {
    firstError ??= result;
    pool.scope.abort();
  }
  const source = new Source("each", pool.scope, run.options, (failure) => failure && fail(failure));
  const work: Work = {
    take: () => source.take(),
    start: (item, index, context) => f(item, index, context),
    nameOf: (index) => atItem("each", index),
    end: (result, index) => (result.ok ? (values[index] = result.value) : fail(result)),
  };

  await source.open(given);
  await pool.run(work, concurrency);
  await source.close();
  pool.scope.close();

  if (firstError) return firstError;
  // If every item succeeded in spite of an abort, that is the outcome.
  if (!source.isExhausted) run.scope.check();
  return ok(values);
}

/**
 * Works on the items of a source, which may be long, lazy or async, and gives the values in its order. An item is taken only when
 * it can start. The first error aborts the rest, waits for their clean-up and closes the source.
 *
 * @example
 * await each(() => readLines(path), (line) => AsyncTry.of(() => upload(line)).retry(), { concurrency: 8 }).execute();
 */
export function each<Item, N extends NextOrLater>(
  source: ItemSource<Item>,
  f: (item: Item, index: number, context: StepContext) => N,
  options: EachOptions,
): AsyncTry<ValueFrom<N>[], ErrorFrom<N> | Error>;
export function each(source: unknown, f: (...args: never) => unknown, options: EachOptions): unknown {
  checkItemArguments("each", source, f, options);
  const { concurrency } = options;
  // It is called with what the signature above promises.
  return new AsyncTryRecipe((_, run) => runEach(run, source, f as ItemCallback, concurrency));
}
