import { PropagationError } from "../errors.js";
import type { AmbientManager, BeginOptions, DriverManager, QueryGate } from "../transaction/manager.js";
import { withAmbient } from "./ambient/manager.js";
import { sourceOf } from "./ambient/overlay.js";
import { sqliteAmbient } from "./ambient/sqlite.js";
import type { Connection, Link, Watcher } from "./sql/connection.js";
import { guard, invoke, notYours } from "./sql/guard.js";
import { MarkerWatcher, noteEnd } from "./sql/marker.js";
import { Session } from "./sql/session.js";
import { checkDriver, sessionManager } from "./sql/session-manager.js";
import { readSql } from "./sql/statements.js";

export type { AmbientManager, DriverManager };

/** What mon needs of a better-sqlite3 `Database` or a `DatabaseSync` from `node:sqlite`. */
export interface SqliteDatabase {
  exec(sql: string): unknown;
  prepare(sql: string): object;
  readonly inTransaction?: boolean;
  readonly isTransaction?: boolean;
}

const isOpen = (database: SqliteDatabase) => database.inTransaction ?? database.isTransaction;

/** The driver says whether a transaction is open, and the marker whether it is still the same one. */
function watch(database: SqliteDatabase): Watcher {
  const marker = new MarkerWatcher();
  return {
    begun: (link) => marker.begun(link),
    before(_, link) {
      // A statement prepared on the database itself may have ended the transaction unseen.
      if (isOpen(database) === false) link.fate.endedOutside();
    },
    after({ reading }, failure, link) {
      if (isOpen(database) === false) noteEnd(link.fate, reading, failure?.error);
    },
    verify: (ending, link) => marker.verify(ending, link),
  };
}

class SqliteConnection<Database extends SqliteDatabase> implements Connection<Database> {
  readonly synchronous = true;
  readonly #database: Database;
  readonly #readOnly: boolean;
  #begun = false;
  #madeReadOnly = false;

  constructor(database: Database, options: BeginOptions) {
    this.#database = database;
    this.#readOnly = options.readOnly;
  }

  view(gate: QueryGate, link: Link): Database {
    const database = this.#database;
    const route =
      (target: object, method: string, sql: string | undefined) =>
      (...args: unknown[]) =>
        link.now(gate, { reading: readSql(sql, "sqlite"), send: () => invoke(target, method, args) });
    const view = guard(database, {
      exec: (sql: string) => (route(database, "exec", sql)(sql) === database ? view : undefined),
      close: notYours("close"),
      pragma: route(database, "pragma", undefined),
      prepare: (sql: string, ...rest: unknown[]) => {
        const statement = route(database, "prepare", "SELECT 1")(sql, ...rest) as object;
        // An unfinished iterator keeps its statement running, and better-sqlite3 then refuses both COMMIT and ROLLBACK.
        const iterate = (...args: unknown[]) => {
          let iterator: Iterator<unknown> | undefined;
          return link.now(gate, {
            reading: readSql(sql, "sqlite"),
            send: () => (iterator = invoke(statement, "iterate", args) as Iterator<unknown>),
            fail: () => void iterator?.return?.(),
          });
        };
        return guard(statement, {
          run: route(statement, "run", sql),
          get: route(statement, "get", sql),
          all: route(statement, "all", sql),
          iterate,
        });
      },
      // better-sqlite3 runs these in a savepoint, whichever of their four modes is called.
      transaction: (work: unknown) => {
        const nested = invoke(database, "transaction", [work]) as object;
        const run = route(nested, "default", undefined);
        return Object.assign(run, { default: run, deferred: run, immediate: run, exclusive: run });
      },
    });
    return view;
  }

  send(sql: string): unknown {
    return this.#database.exec(sql);
  }

  begin(): void {
    // A deferred transaction that later writes fails at once, without waiting, if another writer came between.
    this.send(this.#readOnly ? "BEGIN" : "BEGIN IMMEDIATE");
    this.#begun = true;
    if (!this.#readOnly) return;
    const setting = invoke(this.#database.prepare("PRAGMA query_only"), "get", []) as { query_only: unknown };
    this.#madeReadOnly = !Number(setting.query_only);
    this.send("PRAGMA query_only = ON");
  }

  rollback(): void {
    if (isOpen(this.#database) !== false) this.send("ROLLBACK");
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

/**
 * Makes a manager that runs transactions on a better-sqlite3 or `node:sqlite` database, one at a time. Outside a transaction,
 * query `manager.client` and not the database itself, which would join whichever transaction is open.
 *
 * @example
 * await transfer.withManager(sqliteManager(new Database("bank.db")), { retry: {} }).execute();
 */
export function sqliteManager<Database extends SqliteDatabase>(given: Database): AmbientManager<Database> {
  const database = sourceOf(given);
  checkDriver("sqliteManager to get a better-sqlite3 or node:sqlite database", database, "exec", "prepare");
  const manager = sessionManager<Database, Database>({
    identity: database,
    exclusive: true,
    open: (options) => new Session(options, new SqliteConnection(database, options), watch(database)),
    outside() {
      if (!isOpen(database)) return database;
      throw new PropagationError(
        "Someone else's transaction is open on this database, and a query would join it. Use a transaction",
      );
    },
  });
  return withAmbient(manager, sqliteAmbient(database));
}
