import type { Signal } from "@mon/core/async";
import type { Outcome, WaitOptions } from "../outcome.js";

/** What every step of a Locker gets as its last argument. */
export interface LockContext<out Lease = unknown> {
  /** Aborts on a cancellation or a lost lease. */
  readonly signal: Signal;
  /** What the lock gave when it was taken. */
  readonly lease: Lease;
}

/** The options of `withLock`. */
export interface LockOptions {
  /** The most milliseconds to wait for the lock, or 0 to try once. By default there is no limit, and inside a transaction 10 s. */
  readonly wait?: number | undefined;
}

/** What `lock` is given. A lock may ignore all of it. */
export interface AcquireOptions extends WaitOptions {
  /** The limit on this wait. mon keeps to it by aborting `signal`; but see `triesOnce`. */
  readonly wait: number | undefined;
  /** Reports that the lease is lost, at any time until `unlock` has answered. */
  onLost(cause?: unknown): void;
}

/** Something that can be taken and given back. The first two methods are enough. */
export interface Lock<Lease = void> {
  /** Waits for the lock and gives its lease. On failure it holds nothing. */
  lock(options: AcquireOptions): Outcome<Lease>;
  /** Gives the lock back. It is called once for each lease, a lost one too. */
  unlock(lease: Lease): Outcome<unknown>;
  /** Tells, without asking anyone, whether the lease still holds. A lock that can be lost has this, and mon asks before each step and COMMIT. */
  isHeld?(lease: Lease): boolean;
  /** Lets the lease run out, as only an abandoned callback still keeps the lock. */
  stopRenewing?(lease: Lease): void;
  /** Says that, given `wait: 0`, `lock` fails with a `LockBusyError` rather than wait. Without this, mon allows that one try 20 ms. */
  readonly triesOnce?: boolean | undefined;
  /** Locks with the same source and name are the same lock. By default the source is the lock itself. */
  readonly source?: object | undefined;
  /** See `source`. */
  readonly name?: unknown;
}
