import { isThenable, refuse } from "@mon/core";
import { checkDriver } from "../sql/session-manager.js";

/** What mon needs of a better-sqlite3 `Database` or a `DatabaseSync` from `node:sqlite`. */
export interface SqliteDatabase {
  exec(sql: string): unknown;
  prepare(sql: string): object;
  readonly inTransaction?: boolean;
  readonly isTransaction?: boolean;
}

/** Tells whether a transaction is open on a database that `checkDatabase` has accepted. */
export const isOpen = (database: SqliteDatabase): boolean => !!(database.inTransaction ?? database.isTransaction);

const expected = "sqliteManager to get a better-sqlite3 or node:sqlite database";

/** Throws a `TypeError` for a database that answers later, or that does not say whether a transaction is open. */
export function checkDatabase(database: SqliteDatabase): void {
  checkDriver(expected, database, "exec", "prepare");
  // A database that is not open yet may throw when it is asked.
  const tells = attempt(() => typeof (database.inTransaction ?? database.isTransaction) === "boolean") ?? true;
  if (!tells) refuse(`${expected} (one with inTransaction or isTransaction, which node:sqlite has from Node 22.16)`, database);

  const answer = attempt(() => database.exec(""));
  if (!isThenable(answer)) return;
  answer.then(undefined, () => {});
  refuse(`${expected} (one that answers at once, and not with promises)`, database);
}

function attempt<T>(question: () => T): T | undefined {
  try {
    return question();
  } catch {
    return undefined;
  }
}
