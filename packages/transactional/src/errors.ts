import { defineError, describe, type Result, type Tagged } from "@mon/core";

/** Nobody can know whether the transaction committed. Look before running it again. */
export interface CommitUnknownError extends Tagged<"CommitUnknownError"> {
  readonly retryable: false;
}
/** Nobody can know whether the transaction committed. Look before running it again. */
export const CommitUnknownError = /* @__PURE__ */ defineError<CommitUnknownError>("CommitUnknownError", { retryable: false });

/** The steps carried on, but an earlier failure, which is the `cause`, had already doomed the transaction. */
export interface RolledBackError extends Tagged<"RolledBackError"> {}
/** The steps carried on, but an earlier failure, which is the `cause`, had already doomed the transaction. */
export const RolledBackError = /* @__PURE__ */ defineError<RolledBackError>("RolledBackError");

/** Work came after the end of its transaction, through a kept client or a stale async context. It did not reach the database. */
export interface TransactionClosedError extends Tagged<"TransactionClosedError"> {}
/** Work came after the end of its transaction, through a kept client or a stale async context. It did not reach the database. */
export const TransactionClosedError = /* @__PURE__ */ defineError<TransactionClosedError>("TransactionClosedError");

/** What was asked for does not fit the transaction that is running, or needs one where there is none. Nothing was run. */
export interface PropagationError extends Tagged<"PropagationError"> {}
/** What was asked for does not fit the transaction that is running, or needs one where there is none. Nothing was run. */
export const PropagationError = /* @__PURE__ */ defineError<PropagationError>("PropagationError");

/** The lock was not free within `wait`. No step ran. */
export interface LockBusyError extends Tagged<"LockBusyError"> {}
/** The lock was not free within `wait`. No step ran. */
export const LockBusyError = /* @__PURE__ */ defineError<LockBusyError>("LockBusyError");

/** The lock's lease was lost or ran out, so someone else may have held it meanwhile. */
export interface LockLostError extends Tagged<"LockLostError"> {
  /** What the work gave, if it had finished. */
  readonly result?: Result<unknown, unknown>;
  /** Is `false` if the work had finished. */
  readonly retryable?: false;
}
/** The lock's lease was lost or ran out, so someone else may have held it meanwhile. */
export const LockLostError = /* @__PURE__ */ defineError<LockLostError>("LockLostError");

/** Makes the error of a transaction that `cause` doomed. */
export const rolledBack = (reason: string, cause: unknown): RolledBackError =>
  new RolledBackError(`Rolled back, as ${reason}: ${describe(cause)}`, { cause });

/** Makes the error for work that came too late. */
export const closed = (cause?: Error): TransactionClosedError =>
  new TransactionClosedError(
    'The transaction has ended. Await this work inside it, or give it propagation: "new"',
    cause && { cause },
  );

/** Makes the error of a wait for a lock that lasted its `milliseconds`. */
export const busy = (milliseconds: number): LockBusyError => new LockBusyError(`The lock was not free within ${milliseconds} ms`);
