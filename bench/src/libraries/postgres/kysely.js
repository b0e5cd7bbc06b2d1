import { CompiledQuery, Kysely, PostgresDialect } from "kysely";
import pg from "pg";
import { transfer } from "../../speed/postgres.js";

/** @type {(db: Pick<Kysely<unknown>, "executeQuery">, input: number) => Promise<number>} */
export const transferOn = (db, input) => transfer(input, (sql, values) => db.executeQuery(CompiledQuery.raw(sql, values)));

/** @type {(connectionString: string) => (input: number) => Promise<number>} */
export function transaction(connectionString) {
  const db = new Kysely({ dialect: new PostgresDialect({ pool: new pg.Pool({ connectionString }) }) });
  return (input) => db.transaction().execute((trx) => transferOn(trx, input));
}
