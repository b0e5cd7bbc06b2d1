import { Transactional } from "@mon/transactional";
import { pgManager } from "@mon/transactional/pg";
import pg from "pg";
import { transfer } from "../../speed/postgres.js";

/** @import { Tx } from "@mon/transactional" */

/** @type {(connectionString: string) => (input: number) => Promise<number>} */
export function transaction(connectionString) {
  const manager = pgManager(new pg.Pool({ connectionString }));
  return async (input) => {
    const result = await Transactional.of((/** @type {Tx<pg.PoolClient>} */ tx) =>
      transfer(input, (sql, values) => tx.client.query(sql, values)),
    )
      .withManager(manager)
      .execute();
    return result.orElseThrow();
  };
}
