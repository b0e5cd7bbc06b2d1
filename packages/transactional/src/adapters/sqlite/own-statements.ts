import type { SqliteDatabase } from "./driver.js";

interface Statement {
  run(): unknown;
}

/** Runs the few statements that begin and end every transaction. Compiling one takes longer than running it, so they are kept. */
export class OwnStatements {
  readonly #database: SqliteDatabase;
  readonly #prepared: Map<string, Statement> | undefined;

  constructor(database: SqliteDatabase) {
    this.#database = database;
    // A `node:sqlite` database can be closed and opened again, and its statements do not survive that.
    this.#prepared = "isTransaction" in database ? undefined : new Map();
  }

  run(sql: string): void {
    if (!this.#prepared) return void this.#database.exec(sql);
    let statement = this.#prepared.get(sql);
    // Every driver's statement has `run`.
    if (!statement) this.#prepared.set(sql, (statement = this.#database.prepare(sql) as Statement));
    statement.run();
  }
}
