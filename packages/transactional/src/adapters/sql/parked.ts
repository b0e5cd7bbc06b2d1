import type { QueryGate } from "../../transaction/manager.js";
import type { Connection, Link } from "./connection.js";

/** A driver or an ORM whose transactions take a callback. */
export interface CallbackApi<Client extends object> {
  /** Runs `work` in a transaction that commits if it resolves and rolls back if it rejects. */
  transaction(work: (client: Client) => Promise<void>): PromiseLike<unknown>;
  /** Sends one of mon's own statements. */
  send(client: Client, sql: string): unknown;
  /** Runs first in the transaction. */
  prepare?(client: Client): unknown;
  /** Gives a view of `connection.client` whose queries are routed through `gate` and `link`. */
  view(connection: ParkedConnection<Client>, gate: QueryGate, link: Link): Client;
}

/** Turns a callback API into begin, commit and rollback, by parking its callback on a promise until the transaction is to end. */
export class ParkedConnection<Client extends object> implements Connection<Client> {
  /** What the callback was given. It is there once `begin` has succeeded. */
  client!: Client;
  readonly #api: CallbackApi<Client>;
  readonly #inFlight = new Set<Promise<unknown>>();
  #parked: { resolve(): void; reject(reason: Error): void } | undefined;
  #finished: Promise<unknown> | undefined;

  constructor(api: CallbackApi<Client>) {
    this.#api = api;
  }

  async begin(link: Link): Promise<void> {
    let begun: (client: Client) => void;
    const started = new Promise<Client>((resolve) => (begun = resolve));
    const work = (client: Client) => {
      const parked = new Promise<void>((resolve, reject) => (this.#parked = { resolve, reject }));
      // A synchronous API drops this promise.
      parked.catch(() => {});
      begun(client);
      return parked;
    };
    this.#finished = Promise.resolve(this.#api.transaction(work));
    const over = this.#finished.then(() => {
      throw new TypeError("The transaction function ended before its work did. It must call the work, and return a promise");
    });
    over.catch((error: unknown) => {
      if (!this.#parked) return;
      // Knex calls the work even if BEGIN has failed, so the reason for that can come after the client.
      if (link.begun) link.fate.endedOutside();
      else link.lose(error);
    });
    this.client = await Promise.race([over, started]);
    if (this.#api.prepare) await this.#api.prepare(this.client);
  }

  view(gate: QueryGate, link: Link): Client {
    return this.#api.view(this, gate, link);
  }

  send(sql: string): unknown {
    return this.#api.send(this.client, sql);
  }

  /** Keeps the callback parked until a call has settled, even if the connection is dropped: its next statement would commit. */
  hold(call: unknown): Promise<unknown> {
    const answer = Promise.resolve(call);
    const forget = () => this.#inFlight.delete(answer);
    this.#inFlight.add(answer);
    answer.then(forget, forget);
    return answer;
  }

  #unpark() {
    const parked = this.#parked;
    this.#parked = undefined;
    return parked;
  }

  /** Has the callback reject as soon as no call is in flight. It tells whether the callback was still parked. */
  #reject(reason: Error): boolean {
    const parked = this.#unpark();
    if (this.#inFlight.size === 0) parked?.reject(reason);
    else void Promise.allSettled(this.#inFlight).then(() => parked?.reject(reason));
    return !!parked;
  }

  commit(): unknown {
    this.#unpark()?.resolve();
    return this.#finished;
  }

  async rollback(): Promise<void> {
    const request = new Error("Rolled back by mon");
    // After a refused COMMIT the callback API has already rolled back.
    if (!this.#reject(request)) return;
    await this.#finished?.catch((error: unknown) => {
      if (error !== request) throw error;
    });
  }

  release(doubt?: Error): void {
    // The connection is the callback API's, which rolls back and returns it as soon as it can.
    if (doubt) this.#reject(doubt);
  }
}
