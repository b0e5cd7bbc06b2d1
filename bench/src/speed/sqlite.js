import Database from "better-sqlite3";

export const accounts = 32;

/** Every contender prepares these for each use, as Kysely does. */
export const statements = {
  debit: "UPDATE accounts SET balance = balance - ? WHERE id = ?",
  credit: "UPDATE accounts SET balance = balance + ? WHERE id = ?",
};

/** @param {number} source */
export const nextAccount = (source) => (source % accounts) + 1;

/**
 * Pays the next account in a ring through the driver's own methods, and gives the number of rows changed.
 *
 * @param {Database.Database} database
 * @param {number} source
 */
export function transfer(database, source) {
  const debited = database.prepare(statements.debit).run(source, source);
  const credited = database.prepare(statements.credit).run(source, nextAccount(source));
  return debited.changes + credited.changes;
}

export function openDatabase() {
  const database = new Database(":memory:");
  database.exec("CREATE TABLE accounts (id INTEGER PRIMARY KEY, balance INTEGER NOT NULL)");
  for (let id = 1; id <= accounts; id++) database.prepare("INSERT INTO accounts VALUES (?, 1000)").run(id);
  return database;
}

/**
 * Gives a number that depends on every transfer that has committed.
 *
 * @param {Database.Database} database
 */
export function committedBalances(database) {
  if (database.inTransaction) throw new Error("A transaction was left open");
  return Number(database.prepare("SELECT sum(id * id * balance) FROM accounts").pluck().get());
}
