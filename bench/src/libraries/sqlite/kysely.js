import { CompiledQuery, Kysely, SqliteDialect } from "kysely";
import { nextAccount, statements } from "../../speed/sqlite.js";

/** @type {(database: import("better-sqlite3").Database) => (input: number) => Promise<number>} */
export function transaction(database) {
  const db = new Kysely({ dialect: new SqliteDialect({ database }) });
  return (input) =>
    db.transaction().execute(async (trx) => {
      const debited = await trx.executeQuery(CompiledQuery.raw(statements.debit, [input, input]));
      const credited = await trx.executeQuery(CompiledQuery.raw(statements.credit, [input, nextAccount(input)]));
      return Number(debited.numAffectedRows) + Number(credited.numAffectedRows);
    });
}
