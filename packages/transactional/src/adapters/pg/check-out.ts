import { isThenable } from "@mon/core";
import { invoke } from "../sql/guard.js";
import type { PgClient, PgPool } from "./driver.js";

/**
 * Takes a client from a pool, and has `adopt` listen to it in the very tick in which the pool stops listening. A promise would
 * hand it over a microtask later, and a backend that died in between would crash the process.
 */
export function checkOut<Client extends PgClient, T>(pool: PgPool<Client>, adopt: (client: Client) => T): Promise<T> {
  return new Promise((resolve, reject) => {
    let answered = false;
    const take = (client: Client | undefined) => {
      if (answered || !client) return;
      answered = true;
      try {
        resolve(adopt(client));
      } catch (error) {
        reject(error);
      }
    };
    const promised = invoke(pool, "connect", [(error: unknown, client?: Client) => (error ? reject(error) : take(client))]);
    // A wrapper around a pool may have only the promise form.
    if (isThenable(promised)) (promised as PromiseLike<Client | undefined>).then(take, reject);
  });
}
