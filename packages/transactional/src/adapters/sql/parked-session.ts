import type { BeginOptions } from "../../transaction/manager.js";
import { MarkedSession } from "./marked-session.js";

/** Runs `work` in a transaction that commits if it resolves and rolls back if it rejects. */
export type CallbackTransaction<Client> = (work: (client: Client) => Promise<void>) => PromiseLike<unknown>;

/** Turns a callback API into begin, commit and rollback, by parking its callback on a promise until the transaction is to end. */
export abstract class ParkedSession<Client extends object> extends MarkedSession<Client> {
  protected client!: Client;
  readonly #transaction: CallbackTransaction<Client>;
  #parked: { resolve(): void; reject(reason: Error): void } | undefined;
  #finished: Promise<unknown> | undefined;

  constructor(transaction: CallbackTransaction<Client>, options: BeginOptions) {
    super(options);
    this.#transaction = transaction;
  }

  /** Runs first in the transaction. */
  protected prepare?(): unknown;

  protected async sendBegin(): Promise<void> {
    let begun: (client: Client) => void;
    const started = new Promise<Client>((resolve) => (begun = resolve));
    const work = (client: Client) => {
      const parked = new Promise<void>((resolve, reject) => (this.#parked = { resolve, reject }));
      // A synchronous API drops this promise.
      parked.catch(() => {});
      begun(client);
      return parked;
    };
    this.#finished = Promise.resolve(this.#transaction(work));
    const over = this.#finished.then(() => {
      throw new TypeError("The transaction function ended before its work did. It must call the work, and return a promise");
    });
    over.catch(() => this.#parked && this.endedOutside());
    // Knex calls the work even if BEGIN has failed, so the reason for that can come after the client.
    this.client = await Promise.race([over, started]);
    if (this.prepare) await this.prepare();
    await Promise.race([over, this.mark()]);
  }

  #unpark() {
    const parked = this.#parked;
    this.#parked = undefined;
    return parked;
  }

  protected override sendCommit(): unknown {
    this.#unpark()?.resolve();
    return this.#finished;
  }

  protected override async sendRollback(): Promise<void> {
    const parked = this.#unpark();
    // After a refused COMMIT the callback API has already rolled back.
    if (!parked) return;
    const request = new Error("Rolled back by mon");
    parked.reject(request);
    await this.#finished?.catch((error: unknown) => {
      if (error !== request) throw error;
    });
  }

  protected release(doubt?: Error): void {
    // The connection is the callback API's, which rolls back and returns it as soon as it can.
    if (doubt) this.#unpark()?.reject(doubt);
  }
}
