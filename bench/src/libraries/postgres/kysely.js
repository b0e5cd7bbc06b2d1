import { CompiledQuery, Kysely, PostgresDialect } from "kysely";
import pg from "pg";
import { transfer } from "../../speed/postgres.js";

/** @type {(connectionString: string) => (input: number) => Promise<number>} */
export function transaction(connectionString) {
  const db = new Kysely({ dialect: new PostgresDialect({ pool: new pg.Pool({ connectionString }) }) });
  return (input) =>
    db.transaction().execute((trx) => transfer(input, (sql, values) => trx.executeQuery(CompiledQuery.raw(sql, values))));
}
