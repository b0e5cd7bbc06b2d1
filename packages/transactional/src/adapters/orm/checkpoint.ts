import type { Started } from "./calls.js";

/** What a view of an ORM's client does when the ORM may be about to reach the database. */
export interface Checkpoint {
  /** Gives the reason why nothing may be sent, if there is one. */
  refusal(): Error | undefined;
  /** Sends a query in its turn. `sql` is a guess at its text. */
  query(sql: string | undefined, send: () => unknown): Promise<unknown>;
  /** Keeps the transaction open for a call that has started, and gives its outcome. */
  follow(pending: unknown, started: Started): Promise<unknown>;
  /** Tells whether the connection is surely still this transaction's. */
  hasConnection(): boolean;
}
