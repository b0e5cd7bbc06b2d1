import { refuse } from "@mon/core";
import type { AmbientManager, BeginOptions, DriverManager, QueryGate } from "../transaction/manager.js";
import { withAmbient } from "./ambient/manager.js";
import { sourceOf } from "./ambient/overlay.js";
import { mysqlAmbient } from "./ambient/mysql.js";
import type { Connection, Link } from "./sql/connection.js";
import { guard, invoke, notYours } from "./sql/guard.js";
import { sideRequest } from "./sql/interrupter.js";
import { MarkerWatcher } from "./sql/marker.js";
import { Session } from "./sql/session.js";
import { checkDriver, sessionManager } from "./sql/session-manager.js";
import { readSql } from "./sql/statements.js";

export type { AmbientManager, DriverManager };

/** What mon needs of a `PoolConnection` from `mysql2/promise`. */
export interface MysqlClient {
  query(sql: string): Promise<unknown>;
  release(): void;
  readonly threadId: number;
}

/** What mon needs of a `Pool` from `mysql2/promise`. */
export interface MysqlPool<Client extends MysqlClient = MysqlClient> {
  getConnection(): Promise<Client>;
}

/** The callback connection that a promise connection wraps. */
interface CoreConnection {
  readonly config: object;
  readonly stream: { destroy(): void };
  on(event: "error" | "end", listener: (error?: Error) => void): unknown;
  removeListener(event: "error" | "end", listener: (error?: Error) => void): unknown;
  query(sql: string, done: (error: Error | null) => void): unknown;
  destroy(): void;
}

// Every promise connection has it, though not every version declares it.
const coreOf = (client: MysqlClient) => (client as unknown as { connection: CoreConnection }).connection;

/** Closes a connection at once. mysql2's own `destroy` waits for the server to close its end, which a silent one never does. */
function sever(core: CoreConnection): void {
  core.destroy();
  core.stream.destroy();
}

class MysqlConnection<Client extends MysqlClient> implements Connection<Client> {
  readonly #client: Client;
  readonly #options: BeginOptions;
  readonly #onLoss = (error?: Error) => this.#link?.lose(error ?? new Error("The server closed the connection"));
  #link: Link | undefined;

  constructor(client: Client, options: BeginOptions) {
    this.#client = client;
    this.#options = options;
    coreOf(client).on("error", this.#onLoss);
    coreOf(client).on("end", this.#onLoss);
  }

  view(gate: QueryGate, link: Link): Client {
    const client = this.#client;
    const textOf = (query: unknown) => (typeof query === "string" ? query : (query as { sql?: string } | undefined)?.sql);
    const route =
      (target: object, method: string, sql?: string) =>
      (...args: unknown[]) =>
        link.query(gate, {
          sql: sql ?? textOf(args[0]),
          reading: readSql(sql ?? textOf(args[0]), "mysql"),
          send: () => invoke(target, method, args),
        });
    return guard(client, {
      query: route(client, "query"),
      execute: route(client, "execute"),
      ping: route(client, "ping", "SELECT 1"),
      beginTransaction: route(client, "beginTransaction", "BEGIN"),
      commit: route(client, "commit", "COMMIT"),
      rollback: route(client, "rollback", "ROLLBACK"),
      prepare: async (query: unknown) => {
        const statement = (await route(client, "prepare", "SELECT 1")(query)) as object;
        return guard(statement, { execute: route(statement, "execute", textOf(query)) });
      },
      ...Object.fromEntries(["release", "destroy", "end", "reset", "changeUser"].map((method) => [method, notYours(method)])),
    });
  }

  send(sql: string): Promise<unknown> {
    return this.#client.query(sql);
  }

  async begin(link: Link): Promise<void> {
    this.#link = link;
    const { isolation, readOnly } = this.#options;
    if (isolation) await this.send(`SET TRANSACTION ISOLATION LEVEL ${isolation.toUpperCase()}`);
    await this.send(readOnly ? "START TRANSACTION READ ONLY" : "START TRANSACTION");
  }

  // KILL goes over a connection outside the pool, which may have none free.
  cancel(): Promise<void> {
    const core = coreOf(this.#client);
    const Core = core.constructor as new (pool: null, options: object) => CoreConnection;
    const side = new Core(null, { config: Object.create(core.config) as object });
    return sideRequest(
      (done) => {
        side.on("error", done);
        side.query(`KILL QUERY ${Number(this.#client.threadId)}`, done);
      },
      () => sever(side),
    );
  }

  release(doubt?: Error): void {
    const core = coreOf(this.#client);
    core.removeListener("end", this.#onLoss);
    // A dropped connection keeps the error listener, as its socket may still fail.
    if (doubt) return sever(core);
    core.removeListener("error", this.#onLoss);
    this.#client.release();
  }
}

/**
 * Makes a manager that runs each transaction on a connection from a `mysql2/promise` pool, for MySQL or MariaDB.
 *
 * @example
 * await transfer.withManager(mysqlManager(mysql.createPool(url)), { retry: {} }).execute();
 */
export function mysqlManager<Client extends MysqlClient, Pool>(given: MysqlPool<Client> & Pool): AmbientManager<Client, Pool> {
  const pool = sourceOf(given);
  const expected = "mysqlManager to get a pool from mysql2/promise";
  checkDriver(expected, pool, "getConnection");
  // Each call of `promise()` on a callback pool makes a new wrapper around the same one.
  const { pool: core, promise } = pool as { pool?: object; promise?: unknown };
  if (promise) refuse(`${expected} (call its promise())`, pool);
  const manager = sessionManager<Client, Pool>({
    identity: core ?? pool,
    open: async (options) => new Session(options, new MysqlConnection(await pool.getConnection(), options), new MarkerWatcher()),
    outside: () => pool,
  });
  return withAmbient(manager, mysqlAmbient(pool));
}
