import { PropagationError } from "../errors.js";
import type { BeginOptions, DriverManager, QueryGate } from "../transaction/manager.js";
import { guard, invoke, notYours } from "./sql/guard.js";
import { MarkedSession } from "./sql/marked-session.js";
import { checkDriver, sessionManager } from "./sql/session-manager.js";
import { mayWrite } from "./sql/statements.js";

export type { DriverManager };

/** What mon needs of a better-sqlite3 `Database` or a `DatabaseSync` from `node:sqlite`. */
export interface SqliteDatabase {
  exec(sql: string): unknown;
  prepare(sql: string): object;
  readonly inTransaction?: boolean;
  readonly isTransaction?: boolean;
}

const isOpen = (database: SqliteDatabase) => database.inTransaction ?? database.isTransaction;

// A user's statements are synchronous here, so they run at once rather than in turn.
class SqliteSession<Database extends SqliteDatabase> extends MarkedSession<Database> {
  readonly #database: Database;
  /** Unfinished iterators keep their statements running, and better-sqlite3 then refuses both COMMIT and ROLLBACK. */
  readonly #iterators = new Set<Iterator<unknown>>();
  #begun = false;
  #madeReadOnly = false;

  constructor(database: Database, options: BeginOptions) {
    super(options);
    this.#database = database;
  }

  view(gate: QueryGate): Database {
    const database = this.#database;
    const route =
      (target: object, method: string, sql: string | undefined) =>
      (...args: unknown[]) =>
        this.#now(gate, sql, () => invoke(target, method, args));
    const view = guard(database, {
      exec: (sql: string) => (route(database, "exec", sql)(sql) === database ? view : undefined),
      close: notYours("close"),
      pragma: route(database, "pragma", undefined),
      prepare: (sql: string, ...rest: unknown[]) => {
        const statement = route(database, "prepare", "SELECT 1")(sql, ...rest) as object;
        const iterate = (...args: unknown[]) => {
          const iterator = route(statement, "iterate", sql)(...args) as Iterator<unknown>;
          this.#iterators.add(iterator);
          return iterator;
        };
        return guard(statement, {
          ...Object.fromEntries(["run", "get", "all"].map((name) => [name, route(statement, name, sql)])),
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

  #now(gate: QueryGate, sql: string | undefined, run: () => unknown): unknown {
    const ticket = gate.admit(mayWrite(sql));
    let cause: unknown;
    try {
      // A statement prepared on the database itself may have ended the transaction unseen.
      this.inspect(sql);
      this.beforeStatement(sql);
      return run();
    } catch (error) {
      ticket.failed((cause = error));
      throw error;
    } finally {
      this.inspect(sql, { error: cause });
      ticket.done();
    }
  }

  protected override inspect(sql: string | undefined, failed?: { error: unknown }): void {
    if (isOpen(this.#database) === false) this.ended(sql, failed?.error);
  }

  protected send(sql: string): unknown {
    return this.#database.exec(sql);
  }

  protected async sendBegin(): Promise<void> {
    const { readOnly } = this.options;
    // A deferred transaction that later writes fails at once, without waiting, if another writer came between.
    this.send(readOnly ? "BEGIN" : "BEGIN IMMEDIATE");
    this.#begun = true;
    if (readOnly) {
      const setting = invoke(this.#database.prepare("PRAGMA query_only"), "get", []) as { query_only: unknown };
      this.#madeReadOnly = !Number(setting.query_only);
      this.send("PRAGMA query_only = ON");
    }
    await this.mark();
  }

  #closeIterators(): void {
    for (const iterator of this.#iterators) iterator.return?.();
    this.#iterators.clear();
  }

  protected override verify(ending: "commit" | "rollback"): Promise<void> {
    this.#closeIterators();
    return super.verify(ending);
  }

  protected override sendRollback(): void {
    this.#closeIterators();
    if (isOpen(this.#database) !== false) this.send("ROLLBACK");
  }

  protected release(doubt?: Error): void {
    try {
      // The only connection cannot be dropped, so whatever transaction this session left on it is ended instead.
      if (doubt && this.#begun) this.sendRollback();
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
export function sqliteManager<Database extends SqliteDatabase>(database: Database): DriverManager<Database> {
  checkDriver("sqliteManager to get a better-sqlite3 or node:sqlite database", database, "exec", "prepare");
  return sessionManager<Database, Database>({
    identity: database,
    exclusive: true,
    open: (options) => new SqliteSession(database, options),
    outside() {
      if (!isOpen(database)) return database;
      throw new PropagationError(
        "Someone else's transaction is open on this database, and a query would join it. Use a transaction",
      );
    },
  });
}
