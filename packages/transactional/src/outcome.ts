import { error, toError, isResult, isThenable, ok, refuse, type Result } from "@mon/core";
import {
  type AnyResult,
  type ExecuteOptions,
  type Progress,
  recipeKind,
  reportCleanup,
  type Scope,
  type Signal,
} from "@mon/core/async";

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

/** Gives what was thrown as an error Result. */
export const failure = (thrown: unknown): AnyResult => error(toError(thrown));

function adopt(value: unknown, options: ExecuteOptions | undefined): Progress {
  if (isResult(value)) return value;
  if (!recipeKind(value)) return ok(value);
  // Each of mon's recipes either has this method or still lacks its manager or lock.
  const executable = value as { execute?(options: ExecuteOptions): Progress };
  return executable.execute?.({ onCleanupError: options?.onCleanupError }) ?? refuse("a recipe with its manager or lock", value);
}

/** Calls something that gives an Outcome, and gives its Result. It neither throws nor rejects. */
export function settle(call: () => unknown, options: ExecuteOptions | undefined): Progress {
  try {
    const value = call();
    if (!isThenable(value)) return adopt(value, options);
    return Promise.resolve(value).then((later) => settle(() => later, options), failure);
  } catch (thrown) {
    return failure(thrown);
  }
}

/** Is `settle` for clean-up, whose failure goes to `onCleanupError`. */
export function cleanUp(call: () => unknown, options: ExecuteOptions | undefined): Promise<void> | void {
  const progress = settle(call, options);
  if (progress instanceof Promise) return progress.then((result) => cleanUp(() => result, options));
  if (!progress.ok) reportCleanup(options, progress.error);
}

/** Waits for a grant until `scope` aborts. A grant that comes after that goes to `giveBack`. */
export function obtain(grant: Progress, scope: Scope, giveBack: (granted: unknown) => unknown): Progress {
  if (!(grant instanceof Promise)) return grant;
  return scope.race(grant).catch((reason: unknown) => {
    void grant.then((late) => late.ok && giveBack(late.value));
    return failure(reason);
  });
}
