import type { Signal } from "@mon/core/async";
import type { Outcome, WaitOptions } from "../outcome.js";
import type { Isolation } from "./options.js";

/** The running transaction, which every step gets as its last argument. */
export interface Tx<out Client = unknown> {
  /** The driver's client for this transaction. A shipped manager's refuses queries once the transaction has ended. */
  readonly client: Client;
  /** Aborts on a timeout, a cancellation, a lost connection or a lost lock. */
  readonly signal: Signal;
  /** Which run of the recipe this is, from 1. */
  readonly attempt: number;
  /** Has `hook` run once the outermost transaction has committed and its connection is returned. */
  afterCommit(hook: () => unknown): void;
  /** Has `hook` run once this work has been rolled back and the connection is returned. */
  afterRollback(hook: () => unknown): void;
}

/** One query's way through a transaction. */
export interface QueryTicket {
  /** Throws a `TransactionClosedError` if the query must no longer be sent. For queries that waited in a queue. */
  check(): void;
  /** Reports the driver's error, so that `retry` follows it even if a step catches it. */
  failed(error: unknown): void;
  /** Reports that the query is over. COMMIT waits for this. */
  done(): void;
  /** Tells whether nobody wants the query any more, as its transaction or savepoint has failed. Only such a query may be cancelled. */
  abandoned?(): boolean;
}

/** What a manager's client asks before each query, if it wants mon to guard its queries. */
export interface QueryGate {
  /** Throws a `TransactionClosedError` after the end. Pass `false` only for a query that surely neither writes nor locks. */
  admit(mayWrite: boolean, sql?: string): QueryTicket;
}

/** What `begin` is given. A manager may ignore all of it. */
export interface BeginOptions extends WaitOptions {
  readonly isolation: Isolation | undefined;
  readonly readOnly: boolean;
  /** The gate for this transaction's queries. */
  readonly gate: QueryGate;
  /** Reports that the connection has died, which aborts the steps. */
  onLost(error: unknown): void;
  /** Throws if the deadline has passed or a lease is lost. For a `commit` that does other work before it sends COMMIT. */
  confirm(): void;
  /** Reports a failure that is not the result, such as a cancellation that could not be sent. */
  onCleanupError?(error: unknown): void;
}

/** Begins and ends transactions. The first three methods are enough. */
export interface TransactionManager<Client = void> {
  /** Starts a transaction and gives its client. On failure it leaves nothing open. */
  begin(options: BeginOptions): Outcome<Client>;
  /** Commits. After a failure mon calls `rollback`, unless the failure is a `CommitUnknownError`. */
  commit(client: Client): Outcome<unknown>;
  /** Rolls back. It fails with a `CommitUnknownError` if it finds that the transaction had ended behind mon's back. */
  rollback(client: Client): Outcome<unknown>;
  /** Sets a savepoint. mon makes the name, which is a plain SQL identifier. */
  savepoint?(client: Client, name: string): Outcome<unknown>;
  /** Forgets a savepoint, and keeps what was done since. */
  releaseSavepoint?(client: Client, name: string): Outcome<unknown>;
  /** Undoes what was done since a savepoint. */
  rollbackToSavepoint?(client: Client, name: string): Outcome<unknown>;
  /** Gives a second view of `client` that asks another gate, for the steps in a savepoint. */
  withGate?(client: Client, gate: QueryGate): Client;
  /** Gives what this manager's steps are to see of a client, which another manager with the same identity may have made. */
  ownClient?(client: Client): Client;
  /** Cancels the query that is running, after an inner transaction was aborted. */
  interrupt?(client: Client): Outcome<unknown>;
  /** Drops, at once, a connection that stays silent after an abort. Like `rollback`, it may fail with a `CommitUnknownError`. */
  dropConnection?(client: Client): Outcome<unknown>;
  /** Calls `steps`, which starts the outermost transaction's steps, in an async context of the manager's own. */
  runSteps?<T>(client: Client, steps: () => T): T;
  /** Tells whether running the whole transaction again may cure an error, such as a deadlock. */
  isRetryable?(error: unknown): boolean;
  /** Managers with the same identity join each other's transactions. By default it is the manager itself. */
  readonly identity?: object | undefined;
  /** Says that there is one connection, so that transactions must queue for it. */
  readonly exclusive?: boolean | undefined;
  /** Says that statements are sent in the order of the calls, so that `rollbackToSavepoint` cannot take a write that comes after it. */
  readonly inOrder?: boolean | undefined;
}

/** The clients of a union of managers. The compiler infers one client from such a union, and then refuses the other managers. */
export type ClientOf<Manager> = Manager extends TransactionManager<infer Client> ? Client : never;

/** A manager that ships with mon. */
export interface DriverManager<Client, Source = Client> extends TransactionManager<Client> {
  /** The client of the transaction that the caller runs in, or outside one the pool or database itself. */
  readonly client: Client | Source;
}

/** A manager that has an ambient client. */
export interface AmbientManager<Client, Source = Client> extends DriverManager<Client, Source> {
  /**
   * Stands in for the pool or database, and is safe to keep. Each query on it goes to the transaction that the caller runs in,
   * and outside one to the pool or database itself.
   *
   * @example
   * const db = drizzle({ client: manager.ambient });
   */
  readonly ambient: Source;
}
