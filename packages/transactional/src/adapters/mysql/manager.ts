import { refuse } from "@mon/core";
import type { AmbientManager, BeginOptions } from "../../transaction/manager.js";
import { withAmbient } from "../ambient/manager.js";
import { mysqlAmbient } from "../ambient/mysql.js";
import { sourceOf } from "../ambient/overlay.js";
import { Session } from "../sql/session.js";
import { checkDriver, sessionManager } from "../sql/session-manager.js";
import { MysqlConnection } from "./connection.js";
import { coreOf, type MysqlClient, type MysqlPool } from "./driver.js";
import { MysqlWatcher } from "./watcher.js";

const expected = "mysqlManager to get a pool from mysql2/promise";

/** Refuses the pools that are known to look like mysql2's. An object of the user's own that hands out its connections is fine. */
function checkPool(pool: object): void {
  checkDriver(expected, pool, "getConnection");
  const hasAny = (...members: string[]) => members.some((member) => member in pool);
  if (hasAny("promise")) refuse(`${expected} (call its promise())`, pool);
  if (hasAny("_allConnections", "_nodes")) refuse(`${expected} (not one that takes callbacks)`, pool);
  if (hasAny("taskQueueSize", "__tests")) refuse(`${expected} (not from mariadb: mysql2 speaks to MariaDB too)`, pool);
}

async function open<Client extends MysqlClient>(pool: MysqlPool<Client>, options: BeginOptions): Promise<Session<Client>> {
  const client = await pool.getConnection();
  const core = coreOf(client);
  if (!core) {
    client.release();
    refuse(`${expected}, and so one of its connections`, client);
  }
  return new Session(options, new MysqlConnection(client, options), new MysqlWatcher(core));
}

/**
 * Makes a manager that runs each transaction on a connection from a `mysql2/promise` pool, for MySQL or MariaDB.
 *
 * @example
 * await transfer.withManager(mysqlManager(mysql.createPool(url)), { retry: {} }).execute();
 */
export function mysqlManager<Client extends MysqlClient, Pool>(given: MysqlPool<Client> & Pool): AmbientManager<Client, Pool> {
  const pool = sourceOf(given);
  checkPool(pool);
  const manager = sessionManager<Client, Pool>({
    // Each call of `promise()` on a callback pool makes a new wrapper around the same one.
    identity: (pool as { pool?: object }).pool ?? pool,
    open: (options) => open(pool, options),
    outside: () => pool,
  });
  return withAmbient(manager, mysqlAmbient(pool));
}
