import type { BeginOptions, QueryGate } from "../../transaction/manager.js";
import type { Connection, Link } from "../sql/connection.js";
import { invoke } from "../sql/guard.js";
import { isOpen, type SqliteDatabase } from "./driver.js";
import type { OwnStatements } from "./own-statements.js";
import { viewOf } from "./view.js";

/** A SQLite database, for the length of one transaction. */
export class SqliteConnection<Database extends SqliteDatabase> implements Connection<Database> {
  readonly synchronous = true;
  readonly #database: Database;
  readonly #own: OwnStatements;
  readonly #readOnly: boolean;
  #begun = false;
  #madeReadOnly = false;

  constructor(database: Database, own: OwnStatements, options: BeginOptions) {
    this.#database = database;
    this.#own = own;
    this.#readOnly = options.readOnly;
  }

  view(gate: QueryGate, link: Link): Database {
    return viewOf(this.#database, gate, link);
  }

  send(sql: string): void {
    this.#database.exec(sql);
  }

  begin(): void {
    // A deferred transaction that later writes fails at once, without waiting, if another writer came between.
    this.#own.run(this.#readOnly ? "BEGIN" : "BEGIN IMMEDIATE");
    this.#begun = true;
    if (!this.#readOnly) return;
    const setting = invoke(this.#database.prepare("PRAGMA query_only"), "get", []) as { query_only: unknown };
    this.#madeReadOnly = !Number(setting.query_only);
    this.send("PRAGMA query_only = ON");
  }

  commit(): void {
    this.#own.run("COMMIT");
  }

  rollback(): void {
    if (isOpen(this.#database)) this.#own.run("ROLLBACK");
  }

  release(doubt?: Error): void {
    try {
      // The only connection cannot be dropped, so whatever transaction this session left on it is ended instead.
      if (doubt && this.#begun) this.rollback();
      if (this.#madeReadOnly) this.send("PRAGMA query_only = OFF");
    } catch (error) {
      // A connection in doubt has already given its error.
      if (!doubt) throw error;
    }
  }
}
