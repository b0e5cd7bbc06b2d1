import { refuse } from "@mon/core";
import { checkOption, Scope, type Signal } from "@mon/core/async";
import { busy } from "../../errors.js";
import type { AcquireOptions, Lock } from "../../lock/lock.js";

/** One taking of a lock that can be lost. */
export interface Holding<Lease> {
  /** What the steps get. */
  readonly lease: Lease;
  isHeld(): boolean;
  stopRenewing?(): void;
  unlock(): unknown;
}

/** What a lock is asked, with nothing left out. */
export interface LockRequest {
  readonly wait: number | undefined;
  /** Aborts when the wait is given up or has run out. */
  readonly signal: Signal | undefined;
  onLost(this: void, cause?: unknown): void;
}

const longestTimer = 2 ** 31 - 1;

/** Calls `take`, and ends its wait in time: a caller that is not a Locker gives any of the options, and has no timer. */
async function within<T>(options: Partial<AcquireOptions>, take: (request: LockRequest) => Promise<T>): Promise<T> {
  // `cancellable` is not asked: a lock that passes its options on may have put in a signal of its own.
  const { wait, signal } = options;
  checkOption("lock: wait", wait, wait === undefined || (typeof wait === "number" && wait >= 0), "a number of ms from 0");
  const onLost = (cause?: unknown) => options.onLost?.(cause);
  signal?.throwIfAborted();
  if (!wait || wait > longestTimer) return take({ wait, signal, onLost });

  const scope = new Scope(signal);
  const timer = setTimeout(() => scope.abort(busy(wait)), wait);
  try {
    return await take({ wait, signal: scope.signal, onLost });
  } finally {
    clearTimeout(timer);
    scope.close();
  }
}

/** Makes a lock whose leases are plain data, with what it takes to keep them out of sight. `take` tries once if `wait` is 0. */
export function leasedLock<Lease extends object>(
  source: object,
  name: string,
  take: (request: LockRequest) => Promise<Holding<Lease>>,
): Lock<Lease> {
  const holdings = new WeakMap<Lease, Holding<Lease>>();
  return {
    source,
    name,
    triesOnce: true,
    async lock(options: Partial<AcquireOptions> = {}) {
      const holding = await within(options, take);
      holdings.set(holding.lease, holding);
      return holding.lease;
    },
    unlock(lease) {
      const holding = holdings.get(lease) ?? refuse("unlock to get a lease that this lock gave, once", lease);
      holdings.delete(lease);
      return holding.unlock();
    },
    isHeld: (lease) => holdings.get(lease)?.isHeld() ?? false,
    stopRenewing: (lease) => holdings.get(lease)?.stopRenewing?.(),
  };
}
