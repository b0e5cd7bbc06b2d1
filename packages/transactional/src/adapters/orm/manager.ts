import { PropagationError } from "../../errors.js";
import type { BeginOptions, DriverManager } from "../../transaction/manager.js";
import type { Isolation } from "../../transaction/options.js";
import { MarkerWatcher } from "../sql/marker.js";
import { Session } from "../sql/session.js";
import { checkDriver, sessionManager } from "../sql/session-manager.js";
import { OrmConnection } from "./connection.js";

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

function connect<Client extends object>(orm: Orm<Client, unknown>, { isolation, readOnly }: BeginOptions): OrmConnection<Client> {
  return new OrmConnection<Client>({
    transaction: (work) => orm.transaction(work, { isolation, readOnly }),
    send: (client, sql) => orm.execute(client, sql),
  });
}

/**
 * Makes a manager of an ORM's callback transactions. The manual has a recipe for each ORM.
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
