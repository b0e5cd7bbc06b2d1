import type { BeginOptions, QueryGate } from "../../transaction/manager.js";
import type { Connection, Link } from "../sql/connection.js";
import { coreOf, isQueryTimeout, type MysqlClient, sever } from "./driver.js";
import { identifyServer, killQuery } from "./kill.js";
import { viewOf } from "./view.js";

/** A connection from a `mysql2/promise` pool, for the length of one transaction. */
export class MysqlConnection<Client extends MysqlClient> implements Connection<Client> {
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
    return viewOf(this.#client, gate, link);
  }

  send(sql: string): Promise<unknown> {
    // A step may have left the connection paused, and the answer would never be read.
    coreOf(this.#client).resume();
    return this.#client.query(sql);
  }

  async begin(link: Link): Promise<void> {
    this.#link = link;
    const { isolation, readOnly } = this.#options;
    const identifying = identifyServer(this.#client);
    if (identifying) await identifying;
    if (isolation) await link.send(`SET TRANSACTION ISOLATION LEVEL ${isolation.toUpperCase()}`);
    await link.send(readOnly ? "START TRANSACTION READ ONLY" : "START TRANSACTION");
  }

  cancel(): Promise<void> {
    return killQuery(this.#client);
  }

  // mysql2 sends the ping once it has read the answer that it no longer waits for.
  stillRunning(error: unknown): Promise<void> | undefined {
    return isQueryTimeout(error) ? new Promise((resolve) => coreOf(this.#client).ping(() => resolve())) : undefined;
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
