import { type Collection, type ErrorOf, itemsOf, ok, type RecordOf, reshape, type ValueOf } from "@mon/core";
import { type Errors, type ItemOf, type Keys, partition as split, resultAt, validateItems, type Values } from "../combine.js";
import { pipeline } from "./pipeline.js";
import type { Outcome } from "./steps.js";
import type { AsyncResult, Eventual } from "./types.js";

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

/**
 * Gathers the values of a tuple, iterable or record in the same shape, or settles at the first error to arrive. The others run on.
 *
 * @example
 * await AsyncResult.all({ user: findUser(id), orders: findOrders(id) });
 */
export function all<C extends Collection<Eventual> | RecordOf<C, Eventual>>(
  results: C,
): AsyncResult<Values<C>, ErrorOf<Awaited<ItemOf<C>>>>;
export function all(results: unknown): unknown {
  const finish = (settled: Outcome[], keys?: Keys): Outcome => ok(reshape(split(settled)[0], keys));
  return pipeline.start(() => gather("AsyncResult.all", results, finish, (result) => !result.ok));
}

/**
 * Is `all` with every error, in the order given: an array of them, or for a record a record of the keys that failed.
 *
 * @example
 * await AsyncResult.validate({ name: checkName(form), email: checkEmail(form) });
 */
export function validate<C extends Collection<Eventual> | RecordOf<C, Eventual>>(results: C): AsyncResult<Values<C>, Errors<C>>;
export function validate(results: unknown): unknown {
  return pipeline.start(() => gather("AsyncResult.validate", results, validateItems));
}

/**
 * Waits for every Result, and splits them into their values and their errors, each in the order given.
 *
 * @example
 * const [sent, failures] = await AsyncResult.partition(recipients.map(send));
 */
export function partition<C extends readonly [] | Iterable<Eventual>>(
  results: C,
): Promise<[values: ValueOf<Awaited<ItemOf<C>>>[], errors: ErrorOf<Awaited<ItemOf<C>>>[]]>;
export function partition(results: unknown): Promise<unknown> {
  return gather("AsyncResult.partition", results, (settled) => split(settled));
}
