import { refuse } from "@mon/core";
import type { AmbientManager } from "../../transaction/manager.js";
import { withAmbient } from "../ambient/manager.js";
import { sourceOf } from "../ambient/overlay.js";
import { pgAmbient } from "../ambient/pg.js";
import { Session } from "../sql/session.js";
import { checkDriver, sessionManager } from "../sql/session-manager.js";
import { checkOut } from "./check-out.js";
import { PgConnection } from "./connection.js";
import type { PgClient, PgPool } from "./driver.js";

/** Throws a `TypeError` unless `pool` is a pool. A single client has a `connect` too. */
export function checkPool(caller: string, pool: unknown): void {
  const expected = `${caller} to get a pg Pool`;
  checkDriver(expected, pool, "connect");
  if ("connectionParameters" in (pool as object)) refuse(`${expected}, not a Client`, pool);
}

/**
 * Makes a manager that runs each transaction on a client from a pg pool.
 *
 * @example
 * await transfer.withManager(pgManager(new pg.Pool()), { isolation: "serializable", retry: {} }).execute();
 */
export function pgManager<Client extends PgClient, Pool>(given: PgPool<Client> & Pool): AmbientManager<Client, Pool> {
  const pool = sourceOf(given);
  checkPool("pgManager", pool);
  const manager = sessionManager<Client, Pool>({
    identity: pool,
    open: (options) =>
      checkOut<Client, Session<Client>>(pool, (client) => {
        const connection = new PgConnection(pool, client, options);
        return new Session(options, connection, connection.watcher);
      }),
    outside: () => pool,
  });
  return withAmbient(manager, pgAmbient(pool));
}
