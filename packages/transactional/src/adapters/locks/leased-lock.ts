import { refuse } from "@mon/core";
import type { AcquireOptions, Lock } from "../../lock/lock.js";

/** One taking of a lock that can be lost. */
export interface Holding<Lease> {
  /** What the steps get. */
  readonly lease: Lease;
  isHeld(): boolean;
  stopRenewing?(): void;
  unlock(): unknown;
}

/** Makes a lock whose leases are plain data, with what it takes to keep them out of sight. `take` tries once if `wait` is 0. */
export function leasedLock<Lease extends object>(
  source: object,
  name: string,
  take: (options: AcquireOptions) => Promise<Holding<Lease>>,
): Lock<Lease> {
  const holdings = new WeakMap<Lease, Holding<Lease>>();
  return {
    source,
    name,
    triesOnce: true,
    async lock(options) {
      const holding = await take(options);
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
