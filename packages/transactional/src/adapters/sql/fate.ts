import { CommitUnknownError, rolledBack, type RolledBackError } from "../../errors.js";

/** Makes the error for steps that went on after `cause` had made a commit impossible. */
export const failedEarlier = (cause: unknown): RolledBackError =>
  rolledBack("the steps carried on after an error that ended the transaction", cause);

/** What has become of one transaction. The first verdict stands. */
export class Fate {
  #verdict: Error | undefined;
  #abortedBy: unknown;
  #spoiledBy: unknown;
  #mayHaveEnded = false;

  /** Why no further statement may run. */
  get verdict(): Error | undefined {
    return this.#verdict;
  }

  /** The error that put PostgreSQL in its aborted state, from which a rollback to a savepoint recovers. */
  get abortedBy(): unknown {
    return this.#abortedBy;
  }

  /** The error of a write that may have happened all the same. Only a rollback may follow it, whole or to a savepoint. */
  get spoiledBy(): unknown {
    return this.#spoiledBy;
  }

  /** Tells whether nothing that is known stands in the way of a commit. */
  get sound(): boolean {
    return !this.#verdict && !this.#abortedBy && !this.#spoiledBy;
  }

  /** Notes that something other than mon has ended the transaction, perhaps by committing it. */
  endedOutside(): void {
    this.#verdict ??= new CommitUnknownError(
      "The transaction was ended outside mon's control, so some of it may have been committed",
    );
  }

  /** Notes that the database has rolled all of the transaction back, and answered with `cause`. */
  rolledBack(cause: unknown): void {
    this.#verdict ??= failedEarlier(cause);
  }

  /** Notes that a statement is about to be sent which may end the transaction, so that nothing is sure until `accountedFor`. */
  mayEnd(): void {
    this.#mayHaveEnded = true;
  }

  /** Notes that the watcher has found out what that statement did. */
  accountedFor(): void {
    this.#mayHaveEnded = false;
  }

  /** Notes that the connection is gone. */
  dropped(reason: Error): void {
    if (this.#mayHaveEnded) this.endedOutside();
    this.#verdict ??= reason;
  }

  /** Notes that PostgreSQL is in its aborted state. */
  aborted(cause: unknown): void {
    this.#abortedBy ??= cause;
  }

  /** Notes that PostgreSQL is not in its aborted state. */
  recovered(): void {
    this.#abortedBy = undefined;
  }

  /** Notes that a write failed for its caller, though the server may carry it out. */
  spoiled(cause: unknown): void {
    this.#spoiledBy ??= cause;
  }

  /** Notes a rollback to a savepoint. None can have been set since a write spoiled the transaction, so that write is gone. */
  rolledBackToSavepoint(): void {
    this.#spoiledBy = undefined;
  }
}
