import { itemsOf, ok, reshape } from "@mon/core";
import { type Keys, partition as split, resultAt, validateItems } from "../combine.js";
import { pipeline } from "./pipeline.js";
import type { Outcome } from "./steps.js";

/**
 * Waits for a collection, and resolves to what `finish` makes of its Results, or sooner to the first Result that `isFinal`.
 * Every item gets a handler as it is read, so no later rejection is unhandled.
 */
function gather<T>(
  operation: string,
  collection: unknown,
  finish: (results: Outcome[], keys?: Keys) => T,
  isFinal?: (result: Outcome) => result is Outcome & T,
): Promise<T> {
  return new Promise((resolve, reject) => {
    const [items, keys] = itemsOf(collection, operation);
    const results: Outcome[] = [];
    let count = 0;
    let arrived = 0;
    for (const item of items) {
      const index = count++;
      void pipeline.promise(item).then((settled) => {
        try {
          const result = (results[index] = resultAt(settled, operation, index, keys));
          if (isFinal?.(result)) resolve(result);
          else if (++arrived === count) resolve(finish(results, keys));
        } catch (misuse) {
          reject(misuse);
        }
      }, reject);
    }
    if (count === 0) resolve(finish(results, keys));
  });
}

/** Is `AsyncResult.all`. */
export function all(results: unknown): unknown {
  const finish = (settled: Outcome[], keys?: Keys): Outcome => ok(reshape(split(settled)[0], keys));
  return pipeline.start(() => gather("AsyncResult.all", results, finish, (result) => !result.ok));
}

/** Is `AsyncResult.validate`. */
export function validate(results: unknown): unknown {
  return pipeline.start(() => gather("AsyncResult.validate", results, validateItems));
}

/** Is `AsyncResult.partition`. */
export function partition(results: unknown): Promise<unknown> {
  return gather("AsyncResult.partition", results, (settled) => split(settled));
}
