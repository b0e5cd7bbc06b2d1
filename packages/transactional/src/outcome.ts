import type { Result } from "@mon/core";
import { type AnyScope, type ExecuteOptions, failure, type Progress, reportCleanup, settle, type Signal } from "@mon/core/async";

type Settled<T> = T | Result<T, unknown> | { execute(): Result<T, unknown> | Promise<Result<T, unknown>> };

/** What a method of a manager or a lock gives: a value, a Result or one of mon's Executables, or a promise of one. */
export type Outcome<T> = Settled<T> | PromiseLike<Settled<T>>;

/** What `begin` and `lock` are told about the wait for a connection or a lock. */
export interface WaitOptions {
  /** Aborts when the wait is given up. Whatever is granted after that is handed back, so heeding it is optional. */
  readonly signal: Signal;
  /** Is `false` if nothing can cut this wait short. `signal` is made when first read, so this saves making it. */
  readonly cancellable: boolean;
}

/** Calls something that gives an Outcome and whose failure is not the result, but goes to `onCleanupError`. */
export function cleanUp(operation: string, call: () => unknown, options: ExecuteOptions | undefined): Promise<void> | void {
  const progress = settle(operation, call, options);
  if (progress instanceof Promise) return progress.then((result) => cleanUp(operation, () => result, options));
  if (!progress.ok) reportCleanup(options, progress.error);
}

/** Waits for a grant until `scope` aborts. A grant that comes after that goes to `giveBack`. */
export function obtain(grant: Progress, scope: AnyScope, giveBack: (granted: unknown) => unknown): Progress {
  if (!(grant instanceof Promise)) return grant;
  return scope.race(grant).catch((reason: unknown) => {
    void grant.then((late) => late.ok && giveBack(late.value));
    return failure(reason);
  });
}
