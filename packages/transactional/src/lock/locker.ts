import { type BoundExecutable, brandRecipe, type Callback, checkOptions, checkTime } from "@mon/core/async";
import { AdoptingRecipe, bind } from "../adopting-recipe.js";
import type { ErrorIn, NeedsOf, StepError, Steps, StepValue, Typed, ValueIn } from "../steps.js";
import type { Lock, LockContext, LockOptions } from "./lock.js";
import { checkLock, runLocked } from "./with-lock.js";

/** Steps to run under one lock, whose lease is a `Lease`. The lock is given back whatever they do. */
export interface Locker<out T, out E = Error, in Lease = unknown> extends Typed<"Locker", T, E, Lease>, LockerMethods {}

/** The methods of a Locker. */
export interface LockerMethods extends Steps<"Locker"> {
  /** Says which lock to take. A supplier is called on each `execute`, and nothing runs before that. */
  withLock<R, Lease extends NeedsOf<R>>(
    this: R,
    lock: Lock<Lease> | (() => Lock<Lease> | PromiseLike<Lock<Lease>>),
    options?: LockOptions,
  ): BoundExecutable<ValueIn<R>, ErrorIn<R> | Error>;
}

/** The ways to make a Locker. */
export interface LockerStatics {
  /** Starts with what `f` gives. A Result is adopted. */
  of<U, Lease = unknown>(
    f: (context: LockContext<Lease>) => U,
  ): Locker<StepValue<Awaited<U>>, StepError<Awaited<U>> | Error, Lease>;
}

// The class is inside a function so that a bundler can drop it whole.
function defineLocker(): object {
  // Types are erased here, and `LockerMethods` states them.
  class LockerRecipe extends AdoptingRecipe {
    withLock(source: Lock<unknown> | (() => unknown), options?: LockOptions) {
      if (typeof source !== "function") checkLock(source);
      if (options !== undefined) checkOptions("withLock", options);
      const wait = options?.wait;
      if (wait !== undefined) checkTime("withLock: wait", wait);
      return bind(runLocked, this, source, wait);
    }
  }
  brandRecipe(LockerRecipe, "Locker");
  return { of: (f: Callback) => LockerRecipe.of(f) };
}

/**
 * Makes recipes that run under a lock.
 *
 * @example
 * await Locker.of(() => openDefaultAccount(name)).withLock(locks.for(name), { wait: 5_000 }).execute();
 */
export const Locker = /* @__PURE__ */ defineLocker() as LockerStatics;
