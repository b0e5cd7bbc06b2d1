import type { QueryGate } from "../../transaction/manager.js";
import type { Fate } from "./fate.js";
import type { Reading } from "./statements.js";

/** One call of a user's on the driver's client. */
export interface Query {
  /** Its text, where the driver shows it. */
  readonly sql?: string | undefined;
  /** What its text says that it may do. */
  readonly reading: Reading;
  /** It may be sent while others that say so are unanswered. Only for a query that cannot end the transaction. */
  readonly sharesTurn?: boolean;
  /** Hands it to the driver. For a stream, what this gives settles once the server is done with the stream. */
  send(): unknown;
  /** Makes an open stream, cursor or iterator fail and let go of the connection. It may be called twice, and does not throw. */
  fail?(reason: Error): void;
}

/** What a query threw, which may be `undefined`. */
export interface Failure {
  readonly error: unknown;
}

/** The session, as its connection and its watcher see it. */
export interface Link {
  readonly fate: Fate;
  /** The transaction has begun, and its steps may run. */
  readonly begun: boolean;
  /** Runs a user's query in its turn. */
  query(gate: QueryGate, query: Query): Promise<unknown>;
  /** Runs a user's query at once, on a synchronous connection. One that has `fail` counts as open until `forget`. */
  now(gate: QueryGate, query: Query): unknown;
  /** Notes that what `now` opened has ended by itself. */
  forget(query: Query): void;
  /** Sends one of mon's statements, within a turn that is already taken. It fails if the connection is lost meanwhile. */
  send(sql: string): unknown;
  /** Gives the reason why none but mon may use the connection, once there is one. */
  whyOver(): Error | undefined;
  /** Gives up on the connection, and aborts the steps. The server rolls back when it notices. */
  lose(error: unknown): void;
}

/** A driver's connection, for the length of one transaction. A method that gives no promise is not waited for. */
export interface Connection<Client extends object = object> {
  /** Every call answers at once, so that nothing ever waits for a turn. */
  readonly synchronous?: boolean;
  /** Starts the transaction. */
  begin(link: Link): unknown;
  /** Gives the driver's client, with its queries routed through `gate` and `link`. */
  view(gate: QueryGate, link: Link): Client;
  /** Sends one of mon's own statements. */
  send(sql: string): unknown;
  /** Stands in for sending COMMIT. */
  commit?(): unknown;
  /** Stands in for sending ROLLBACK. */
  rollback?(): unknown;
  /** Asks the server to cancel the running statement. A rejection drops the connection, and goes to `onCleanupError`. */
  cancel?(): Promise<void>;
  /** If `error` says that the driver stopped waiting for a query, gives a promise that settles once the server is done with it. */
  stillRunning?(error: unknown): Promise<unknown> | undefined;
  /** Runs the transaction's steps in an async context of the driver's. */
  runSteps?<T>(steps: () => T): T;
  /** Returns the connection, or drops it if it is in `doubt`. It is called once. */
  release(doubt?: Error): void;
}

/** Finds out what became of the transaction, and tells `link.fate`. On a synchronous connection it gives no promises. */
export interface Watcher {
  /** Runs just after BEGIN. A failure is BEGIN's. */
  begun?(link: Link): unknown;
  /** Runs in a query's turn, before it is sent. A failure is the query's. */
  before?(query: Query, link: Link): unknown;
  /** Runs in a query's turn, once the server is done with it, unless the connection is lost. It does not fail. */
  after(query: Query, failure: Failure | undefined, link: Link): unknown;
  /** Makes sure, just before the end, that this is still the transaction that was begun. */
  verify?(ending: "commit" | "rollback", link: Link): unknown;
}
