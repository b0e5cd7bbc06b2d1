import type { QueryGate } from "../../transaction/manager.js";
import type { Connection, Link } from "../sql/connection.js";
import { failedEarlier } from "../sql/fate.js";
import { readSql } from "../sql/statements.js";
import type { DriverQuery, DriverSql } from "./driver.js";
import type { Dispatch, HeldQuery } from "./held-query.js";
import { type Lease, sendOn } from "./lease.js";

/** Makes a `tx.client`, whose queries go to `dispatch`. */
export type MakeClient<Client> = (dispatch: Dispatch, gate: QueryGate) => Client;

/** A connection of postgres.js, for one transaction. */
export class PostgresConnection<Client extends object> implements Connection<Client> {
  readonly #sql: DriverSql;
  readonly #lease: Lease;
  readonly #makeClient: MakeClient<Client>;
  /** The users' queries that are not yet answered, oldest first. */
  readonly #running = new Set<DriverQuery>();
  #hasEnded = false;

  constructor(sql: DriverSql, lease: Lease, makeClient: MakeClient<Client>) {
    this.#sql = sql;
    this.#lease = lease;
    this.#makeClient = makeClient;
  }

  begin(link: Link): unknown {
    return this.#lease.begin((error) => link.lose(error));
  }

  view(gate: QueryGate, link: Link): Client {
    return this.#makeClient((held) => {
      const sql = held.text;
      const reading = readSql(sql, "postgres");
      return link.query(gate, {
        sql,
        reading,
        sharesTurn: reading.plain && !held.needsConnection,
        send: () => this.#run(held),
        fail: (reason) => held.fail(reason),
      });
    }, gate);
  }

  async #run(held: HeldQuery): Promise<unknown> {
    this.#running.add(held.query);
    try {
      return await held.send((query) => this.#lease.send(query));
    } finally {
      this.#running.delete(held.query);
    }
  }

  send(sql: string): Promise<unknown> {
    return sendOn(this.#lease, this.#sql.unsafe(sql)).then();
  }

  async commit(): Promise<void> {
    const { command } = (await this.#end("COMMIT")) as { command: string };
    if (command === "ROLLBACK") throw failedEarlier(new Error("PostgreSQL answered COMMIT with ROLLBACK"));
  }

  /** A refused COMMIT has ended the transaction too. */
  rollback(): unknown {
    return this.#hasEnded ? undefined : this.#end("ROLLBACK");
  }

  #end(sql: string): Promise<unknown> {
    this.#hasEnded = true;
    this.#lease.expectEnd();
    return this.send(sql);
  }

  async cancel(): Promise<void> {
    const [oldest] = this.#running;
    if (oldest) await this.#lease.cancel(oldest);
  }

  release(doubt?: Error): void {
    this.#lease.release(doubt);
  }
}
