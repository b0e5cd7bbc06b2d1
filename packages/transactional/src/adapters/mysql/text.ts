import type { Query } from "../sql/connection.js";
import { readMysqlStatement, readSql } from "../sql/statements.js";
import type { CoreConnection } from "./driver.js";

/** A query's text, and what it may do. */
export type Text = Pick<Query, "sql" | "reading">;

/** The first argument of `query`, `execute` or `prepare`, where it is no string. */
interface QueryOptions {
  readonly sql?: unknown;
  readonly values?: unknown;
  readonly namedPlaceholders?: unknown;
}

// Every field is optional, so any object will do.
const optionsOf = (query: unknown) => (typeof query === "string" ? { sql: query } : Object(query)) as QueryOptions;

/** Reads a statement that goes to the server as it is written, as a prepared one does. */
export function preparedText(query: unknown): Text {
  const { sql } = optionsOf(query);
  const text = typeof sql === "string" ? sql : undefined;
  return { sql: text, reading: readMysqlStatement(text) };
}

/** Reads what `query` will send. mysql2 puts the values into the text, and a value from `mysql.raw` is SQL. */
export function formattedText(core: CoreConnection, [query, given]: unknown[]): Text {
  const { multipleStatements, queryFormat } = core.config;
  const options = optionsOf(query);
  const values = given === undefined ? options.values : given;
  const written = preparedText(query);
  // Where there can be only one statement, no value makes an insert, update or delete into anything else.
  if (!multipleStatements && !queryFormat && written.reading.plain && written.reading.changes) return written;

  let { sql } = written;
  try {
    if (sql !== undefined && (values !== undefined || queryFormat))
      sql = core.format(sql, values === undefined ? [] : values, options.namedPlaceholders);
  } catch {
    // The driver throws the same when the query's turn comes.
    sql = undefined;
  }
  return { sql, reading: multipleStatements ? readSql(sql, "mysql") : readMysqlStatement(sql) };
}
