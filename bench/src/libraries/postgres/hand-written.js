import pg from "pg";
import { transfer } from "../../speed/postgres.js";

/** @type {(connectionString: string) => (input: number) => Promise<number>} */
export function transaction(connectionString) {
  const pool = new pg.Pool({ connectionString });
  return async (input) => {
    const client = await pool.connect();
    try {
      await client.query("BEGIN");
      const balances = await transfer(input, (sql, values) => client.query(sql, values));
      await client.query("COMMIT");
      return balances;
    } catch (error) {
      await client.query("ROLLBACK");
      throw error;
    } finally {
      client.release();
    }
  };
}
