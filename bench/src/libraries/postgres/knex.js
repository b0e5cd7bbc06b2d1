import knex from "knex";
import { statements, transfer } from "../../speed/postgres.js";

const withQuestionMarks = new Map(Object.values(statements).map((sql) => [sql, sql.replace(/\$\d/g, "?")]));

/** @type {(connection: string) => (input: number) => Promise<number>} */
export function transaction(connection) {
  const db = knex({ client: "pg", connection });
  return (input) => db.transaction((trx) => transfer(input, (sql, values) => trx.raw(withQuestionMarks.get(sql) ?? sql, values)));
}
