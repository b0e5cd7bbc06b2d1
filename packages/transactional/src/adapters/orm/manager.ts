import { PropagationError } from "../../errors.js";
import type { BeginOptions, DriverManager, QueryGate } from "../../transaction/manager.js";
import type { Isolation } from "../../transaction/options.js";
import type { Link } from "../sql/connection.js";
import { isMysqlDeadlock } from "../sql/driver-errors.js";
import { MarkerWatcher } from "../sql/marker.js";
import { ParkedConnection } from "../sql/parked.js";
import { Session } from "../sql/session.js";
import { checkDriver, sessionManager } from "../sql/session-manager.js";
import { type Reading, readSql } from "../sql/statements.js";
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

/** A query's text is only a guess here. That is enough to ask the database a question, and too little to conclude from. */
function guessAt(sql: string | undefined): Reading {
  const reading = readSql(sql ?? "SELECT 1", "unknown");
  const endings = [reading.ending, readSql(sql, "mysql").ending];
  return { ...reading, writes: true, ending: endings.includes("surely") || endings.includes("later") ? "later" : reading.ending };
}

// It asks the database nothing: a probe could come between a savepoint of the ORM's and its release.
function unqueued<T>(gate: QueryGate, link: Link, start: () => T): T {
  const ticket = gate.admit(true);
  const { fate } = link;
  const { abortedBy } = fate;
  const done = () => {
    // The ORM has rolled back to its savepoint after any error in between. If not, the next statement shows it.
    fate.recovered();
    fate.aborted(abortedBy);
    ticket.done();
  };
  const failed = (error: unknown) => {
    ticket.failed(error);
    if (isMysqlDeadlock(error)) fate.rolledBack(error);
    done();
  };
  let started: T | undefined;
  try {
    const refusal = link.whyOver();
    if (refusal) throw refusal;
    return (started = start());
  } finally {
    if (started instanceof Promise) started.then(done, failed);
    else ticket.done();
  }
}

function connect<Client extends object>(
  orm: Orm<Client, unknown>,
  { isolation, readOnly }: BeginOptions,
): ParkedConnection<Client> {
  return new ParkedConnection<Client>({
    transaction: (work) => orm.transaction(work, { isolation, readOnly }),
    send: (client, sql) => orm.execute(client, sql),
    view: (connection, gate, link) =>
      membrane(connection.client, {
        query: (sql, send) => link.query(gate, { reading: guessAt(sql), send: () => connection.hold(send()) }),
        unqueued: (start) => unqueued(gate, link, start),
        whyOver: () => link.whyOver(),
      }),
  });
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
    open: (options) => new Session(options, connect<Client>(orm, options), new MarkerWatcher()),
    outside() {
      // `manager.client` is a `Client | Source` either way.
      if (orm.client) return orm.client as Source;
      throw new PropagationError("No transaction is running, and ormManager was given no client to use outside one");
    },
  });
}
