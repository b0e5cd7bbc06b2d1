import { PropagationError } from "../../errors.js";
import type { BeginOptions, DriverManager, QueryGate } from "../../transaction/manager.js";
import type { Isolation } from "../../transaction/options.js";
import { isMysqlDeadlock } from "../sql/driver-errors.js";
import { ParkedSession } from "../sql/parked-session.js";
import { checkDriver, sessionManager } from "../sql/session-manager.js";
import { membrane } from "./membrane.js";

/** The settings that the ORM is to start a transaction with. */
export interface OrmTransactionOptions {
  readonly isolation: Isolation | undefined;
  readonly readOnly: boolean;
}

/** How to drive an ORM whose transactions take a callback. */
export interface Orm<Client, Source = never> {
  /** Calls `work` in a transaction that commits if it resolves and rolls back if it rejects. */
  transaction(work: (client: Client) => Promise<void>, options: OrmTransactionOptions): PromiseLike<unknown>;
  /** Runs one of mon's statements about a savepoint. It has no parameters, and no text of a user's. */
  execute(client: Client, sql: string): unknown;
  /**
   * The ORM's database object. It is `manager.client` outside a transaction, and managers with the same one are the same manager.
   * Where no callback is annotated, `tx.client` has its type.
   */
  readonly client?: Source | Client | undefined;
  /** Says that the database has one connection, as SQLite and PGlite do, so that transactions must queue for it. */
  readonly exclusive?: boolean | undefined;
}

class OrmSession<Client extends object> extends ParkedSession<Client> {
  readonly #orm: Orm<Client, unknown>;

  constructor(orm: Orm<Client, unknown>, options: BeginOptions) {
    super((work) => orm.transaction(work, { isolation: options.isolation, readOnly: options.readOnly }), options);
    this.#orm = orm;
  }

  // A query's text is only a guess here. That is enough to ask the database a question, and too little to conclude from.
  view(gate: QueryGate): Client {
    const asWrites: QueryGate = { admit: () => gate.admit(true) };
    return membrane(this.client, {
      query: (sql, send) => this.query(asWrites, sql, send),
      unqueued: (start) => this.#unqueued(gate, start),
      whyOver: () => this.whyOver(),
    });
  }

  protected override endsTransaction(): boolean {
    return false;
  }

  // It asks the database nothing: a probe could come between a savepoint of the ORM's and its release.
  #unqueued<T>(gate: QueryGate, start: () => T): T {
    const ticket = gate.admit(true);
    const { abortedBy } = this;
    const done = () => {
      // The ORM has rolled back to its savepoint after any error in between. If not, the next statement shows it.
      this.abortedBy = abortedBy;
      ticket.done();
    };
    const failed = (error: unknown) => {
      ticket.failed(error);
      if (isMysqlDeadlock(error)) this.ended(undefined, error);
      done();
    };
    let started: T | undefined;
    try {
      this.beforeStatement(undefined);
      return (started = start());
    } finally {
      if (started instanceof Promise) started.then(done, failed);
      else ticket.done();
    }
  }

  protected send(sql: string): unknown {
    return this.#orm.execute(this.client, sql);
  }
}

/**
 * Makes a manager of an ORM's callback transactions. The manual has the recipes for Kysely, Drizzle and Knex.
 *
 * @example
 * const manager = ormManager({
 *   client: knex,
 *   transaction: (work, { isolation, readOnly }) => knex.transaction(work, { isolationLevel: isolation, readOnly }),
 *   execute: (trx, sql) => trx.raw(sql),
 * });
 */
export function ormManager<Client extends object, Source extends object = never>(
  orm: Orm<Client, Source>,
): DriverManager<Client, Source> {
  checkDriver("ormManager to get an object with transaction and execute", orm, "transaction", "execute");
  return sessionManager<Client, Source>({
    identity: orm.client ?? orm,
    exclusive: orm.exclusive,
    open: (options) => new OrmSession(orm, options),
    outside() {
      // `manager.client` is a `Client | Source` either way.
      if (orm.client) return orm.client as Source;
      throw new PropagationError("No transaction is running, and ormManager was given no client to use outside one");
    },
  });
}
