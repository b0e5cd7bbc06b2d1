import type { BeginOptions, QueryGate } from "../../transaction/manager.js";
import type { Connection, Link } from "../sql/connection.js";
import { failedEarlier } from "../sql/fate.js";
import { guard, notYours } from "../sql/guard.js";
import { postgresModes } from "../sql/statements.js";
import { cancelQuery } from "./cancel.js";
import { internalsOf, isQueryTimeout, type PgClient, type PgPool } from "./driver.js";
import { routeQuery } from "./query.js";
import { PgWatcher } from "./watcher.js";

/** A client that is checked out of a pg pool. */
export class PgConnection<Client extends PgClient> implements Connection<Client> {
  readonly watcher: PgWatcher;
  readonly #pool: PgPool<Client>;
  readonly #client: Client;
  readonly #options: BeginOptions;
  #link: Link | undefined;
  /** Why the client died, which can happen before `begin`. */
  #death: Error | undefined;

  readonly #onError = (error: Error) => {
    this.#death ??= this.watcher.unanswered ?? error;
    this.#link?.lose(this.#death);
  };

  constructor(pool: PgPool<Client>, client: Client, options: BeginOptions) {
    this.#pool = pool;
    this.#client = client;
    this.#options = options;
    // A checked-out client has no error listener, so a killed backend would crash the process.
    client.on("error", this.#onError);
    this.watcher = new PgWatcher(client);
  }

  begin(link: Link): Promise<unknown> {
    if (this.#death) throw this.#death;
    this.#link = link;
    return this.send(`BEGIN${postgresModes(this.#options)}`);
  }

  view(gate: QueryGate, link: Link): Client {
    const route = { client: this.#client, watcher: this.watcher, gate, link };
    return guard(this.#client, {
      query: (...args: unknown[]) => routeQuery(route, args),
      release: notYours("release"),
      end: notYours("end"),
    });
  }

  send(sql: string): Promise<unknown> {
    return this.#client.query(sql);
  }

  async commit(): Promise<void> {
    this.watcher.expectEnd();
    const { command } = (await this.send("COMMIT")) as { command: string };
    if (command === "ROLLBACK") throw failedEarlier(new Error("PostgreSQL answered COMMIT with ROLLBACK"));
  }

  rollback(): Promise<unknown> {
    this.watcher.expectEnd();
    return this.send("ROLLBACK");
  }

  cancel(): Promise<void> {
    return cancelQuery(this.#pool, this.#client);
  }

  stillRunning(error: unknown): Promise<void> | undefined {
    return isQueryTimeout(error) ? this.watcher.idle() : undefined;
  }

  release(doubt?: Error): void {
    const client = this.#client;
    this.watcher.stop();
    // The pool puts its own error listener back, also on a client that it destroys.
    client.release(doubt);
    client.removeListener("error", this.#onError);
    // pg says goodbye and waits for the server, and with `pipeline` for every answer first. A silent server gives neither.
    if (doubt) internalsOf(client).connection?.stream.destroy();
  }
}
