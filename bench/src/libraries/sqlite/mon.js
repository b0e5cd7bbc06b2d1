import { Transactional } from "@mon/transactional";
import { sqliteManager } from "@mon/transactional/sqlite";
import { transfer } from "../../speed/sqlite.js";

/** @import { Tx } from "@mon/transactional" */
/** @import { Database } from "better-sqlite3" */

/** @type {(database: Database) => (input: number) => Promise<number>} */
export function transaction(database) {
  const manager = sqliteManager(database);
  return async (input) => {
    const result = await Transactional.of((/** @type {Tx<Database>} */ tx) => transfer(tx.client, input))
      .withManager(manager)
      .execute();
    return result.orElseThrow();
  };
}
