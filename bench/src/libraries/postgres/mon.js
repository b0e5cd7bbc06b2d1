import { Transactional } from "@mon/transactional";
import { pgManager } from "@mon/transactional/pg";
import pg from "pg";
import { transfer } from "../../speed/postgres.js";

export function transaction(connectionString) {
  const manager = pgManager(new pg.Pool({ connectionString }));
  return async (input) => {
    const result = await Transactional.of((tx) => transfer(input, (sql, values) => tx.client.query(sql, values)))
      .withManager(manager)
      .execute();
    return result.orElseThrow();
  };
}
