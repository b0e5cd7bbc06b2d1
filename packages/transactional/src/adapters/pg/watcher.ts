import type { Failure, Link, Query, Watcher } from "../sql/connection.js";
import type { Fate } from "../sql/fate.js";
import { internalsOf, isQueryTimeout, type PgClient, type PgInternals } from "./driver.js";

/** Follows the server's own messages, so that knowing what became of the transaction takes no round trip. */
export class PgWatcher implements Watcher {
  readonly #client: PgInternals;
  #fate: Fate | undefined;
  #unanswered: Error | undefined;
  #sawRollback = false;
  readonly #waiting: (() => void)[] = [];
  #stopped = false;

  readonly #onComplete = ({ text }: { text: string }) => {
    if (text === "ROLLBACK") this.#sawRollback = true;
    else if (text === "COMMIT" || text === "PREPARE TRANSACTION") this.#fate?.endedOutside();
  };

  readonly #onError = (error: Error) => (this.#unanswered = error);

  // With queries in a pipeline, only this message tells the state: their promises settle in an order of their own.
  readonly #onReady = ({ status }: { status: string }) => {
    if (status === "E") this.#fate?.aborted(this.#unanswered);
    else this.#fate?.recovered();
    if (status === "I") this.#fate?.endedOutside();
    this.#unanswered = undefined;
    this.#wake();
  };

  constructor(client: PgClient) {
    this.#client = internalsOf(client);
    this.#listen("on");
  }

  /** The server's last error, until it says that it is ready again. After a fatal one it never does. */
  get unanswered(): Error | undefined {
    return this.#unanswered;
  }

  #listen(method: "on" | "removeListener"): void {
    const wire = this.#client.connection;
    wire?.[method]("commandComplete", this.#onComplete);
    wire?.[method]("errorMessage", this.#onError);
    wire?.[method]("readyForQuery", this.#onReady);
  }

  /** Lets go of the client. */
  stop(): void {
    this.#stopped = true;
    this.#listen("removeListener");
    this.#wake();
  }

  #wake(): void {
    if (this.#waiting.length > 0) for (const resolve of this.#waiting.splice(0)) resolve();
  }

  #nextReady(): Promise<void> {
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  /** Resolves once the server has answered all that it was sent, or the client is let go. */
  async idle(): Promise<void> {
    const client = this.#client;
    // After a query that pg has refused to send, no message comes, and only this event tells.
    const wake = () => this.#wake();
    client.on("drain", wake);
    while (client.connection && client.readyForQuery === false && !this.#stopped) await this.#nextReady();
    client.removeListener("drain", wake);
  }

  begun(link: Link): void {
    this.#fate = link.fate;
  }

  /** Notes that the end which follows is mon's own. */
  expectEnd(): void {
    this.#fate = undefined;
  }

  // In a transaction block no routine may commit, so only a text that spells out an end can bring one.
  before({ reading }: Query, link: Link): void {
    if (reading.namesEnd) link.fate.mayEnd();
  }

  after(query: Query, failure: Failure | undefined, link: Link): unknown {
    // pg rejects a query on the error, before the message that gives the transaction's status.
    if (failure && this.#unanswered && !this.#stopped) return this.#nextReady().then(() => this.after(query, failure, link));
    const { fate } = link;
    fate.accountedFor();
    // A rollback to a savepoint has the same tag as a whole one.
    if (this.#sawRollback && !mayOnlyRollBackToSavepoint(query)) fate.endedOutside();
    this.#sawRollback = false;
    if (fate.abortedBy && isQueryTimeout(failure?.error)) {
      // The server's error only says that mon cancelled the query.
      fate.recovered();
      fate.aborted(failure?.error);
    }
    return undefined;
  }
}

// A script that has both kinds of rollback counts as ending the transaction.
const mayOnlyRollBackToSavepoint = ({ reading }: Query) => reading.rollsBackToSavepoint && reading.ending !== "later";
