import type { Failure, Link, Query, Watcher } from "../sql/connection.js";
import { saysSavepointGone } from "../sql/driver-errors.js";
import { noteEnd } from "../sql/marker.js";
import type { OwnStatements } from "./own-statements.js";
import { isOpen, type SqliteDatabase } from "./driver.js";

/**
 * Watches a transaction on SQLite. The driver says whether one is open. A savepoint that is set just after BEGIN says whether it is
 * still the same one, as mon does not see what is run on the database itself.
 */
export class SqliteWatcher implements Watcher {
  readonly #database: SqliteDatabase;
  readonly #own: OwnStatements;
  #isMarked = false;

  constructor(database: SqliteDatabase, own: OwnStatements) {
    this.#database = database;
    this.#own = own;
  }

  begun(): void {
    this.#own.run("SAVEPOINT mon_transaction");
    this.#isMarked = true;
  }

  before(_: Query, link: Link): void {
    if (!isOpen(this.#database)) link.fate.endedOutside();
  }

  after({ reading }: Query, failure: Failure | undefined, link: Link): void {
    if (!isOpen(this.#database)) noteEnd(link.fate, reading, failure?.error);
    // The script has begun another.
    else if (reading.ending === "later" && !failure) link.fate.endedOutside();
  }

  verify(ending: "commit" | "rollback", link: Link): void {
    if (!this.#isMarked) return;
    try {
      this.#own.run(ending === "commit" ? "RELEASE SAVEPOINT mon_transaction" : "ROLLBACK TO SAVEPOINT mon_transaction");
      this.#isMarked = false;
    } catch (error) {
      if (!saysSavepointGone(error)) throw error;
      link.fate.endedOutside();
    }
  }
}
