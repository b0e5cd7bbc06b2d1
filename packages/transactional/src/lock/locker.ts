import type { Callback, Erased, ErrorOf, Result } from "@mon/core";
import {
  brandRecipe,
  checkOptions,
  checkTime,
  type ExecuteOptions,
  makeYieldable,
  type Runnable,
  type StepError,
  type StepValue,
  type Yieldable,
} from "@mon/core/async";
import { AdoptingRecipe } from "../adopting-recipe.js";
import type { BodyError, BodyValue, Fitting, Yielded } from "../body.js";
import { bind, executeOptionsOf } from "../bound.js";
import type { ErrorIn, Family, NeedsOf, Steps, Typed, ValueIn } from "../steps.js";
import type { Lock, LockContext, LockOptions } from "./lock.js";
import { checkLock, type LockSource } from "./use.js";
import { executeLocked } from "./with-lock.js";

/** Steps to run under one lock, whose lease is a `Lease`. The lock is given back whatever they do. */
export interface Locker<out T, out E = Error, in Lease = unknown>
  extends Typed<"Locker", T, E, Lease>, Yieldable<T, E, "Locker", Lease>, LockerMethods {}

interface LockerFamily extends Family {
  readonly kind: "Locker";
  readonly recipe: Locker<this["value"], this["error"], this["needs"]>;
  readonly context: LockContext<this["needs"]>;
}

/** The methods of a Locker. */
export interface LockerMethods extends Steps<LockerFamily> {
  /** Says which lock to take. A supplier is called on each `execute`, and nothing runs before that. */
  withLock<R, Lease extends NeedsOf<R>>(
    this: R,
    lock: Lock<Lease> | (() => Lock<Lease> | PromiseLike<Lock<Lease>>),
    options?: LockOptions,
  ): Runnable<ValueIn<R>, ErrorIn<R> | Error>;
}

/** The ways to make a Locker, and to run one at once. */
export interface LockerStatics {
  /** Starts with what `f` gives. A Result is adopted. */
  of<U, Lease = unknown>(
    f: (context: LockContext<Lease>) => U,
  ): Locker<StepValue<Awaited<U>>, StepError<Awaited<U>> | Error, Lease>;
  /**
   * Makes a recipe of an async generator. `yield*` of another Locker runs it under the same lock; that of any recipe, Result or
   * AsyncResult gives the value or ends with the error. A returned Result is adopted.
   *
   * @example
   * Locker.gen(async function* () {
   *   const user = yield* findUser(name);
   *   return yield* openAccount(user).withManager(manager);
   * });
   */
  gen<Y extends Yielded<"Locker">, R, Lease = unknown>(
    body: (context: LockContext<Lease>) => AsyncGenerator<Y, R, unknown>,
  ): Locker<StepValue<R>, ErrorOf<Y> | StepError<R> | Error, Lease & NeedsOf<Y>>;
  /**
   * Runs work under a lock now, and never rejects. `body` is what `of` or `gen` takes, and a recipe that it returns is run.
   *
   * @example
   * await Locker.run(locks.for(name), () => openDefaultAccount(name), { wait: 5_000 });
   */
  run<Lease, U>(
    lock: Lock<Lease> | (() => Lock<Lease> | PromiseLike<Lock<Lease>>),
    body: ((context: LockContext<NoInfer<Lease>>) => U) & Fitting<U, "Locker", NoInfer<Lease>>,
    options?: LockOptions & ExecuteOptions,
  ): Promise<Result<BodyValue<U>, BodyError<U>>>;
}

/** Checks a lock and its options, and gives the limit on the wait. */
function checkedWait(operation: string, source: LockSource, options: LockOptions | undefined): number | undefined {
  if (typeof source !== "function") checkLock(operation, source);
  if (options === undefined) return undefined;
  checkOptions(operation, options);
  if (options.wait !== undefined) checkTime(`${operation}: wait`, options.wait);
  return options.wait;
}

// The class is inside a function so that a bundler can drop it whole.
function defineLocker(): object {
  // Types are erased here, and `LockerMethods` states them.
  class LockerRecipe extends AdoptingRecipe implements Erased<LockerMethods> {
    withLock(source: LockSource, options?: LockOptions) {
      return bind(executeLocked, this, source, checkedWait("withLock", source, options));
    }
  }
  brandRecipe(LockerRecipe, "Locker");
  makeYieldable(LockerRecipe);

  return {
    of: (f: Callback) => LockerRecipe.of("Locker.of", f),
    gen: (body: Callback) => LockerRecipe.gen("Locker.gen", body),
    run(source: LockSource, body: Callback, options?: LockOptions & ExecuteOptions) {
      const wait = checkedWait("Locker.run", source, options);
      return executeLocked(LockerRecipe.ofBody("Locker.run", body), source, wait, executeOptionsOf(options, ["wait"]));
    },
  } satisfies Erased<LockerStatics>;
}

/**
 * Makes recipes that run under a lock.
 *
 * @example
 * await Locker.of(() => openDefaultAccount(name)).withLock(locks.for(name), { wait: 5_000 }).execute();
 */
export const Locker = /* @__PURE__ */ defineLocker() as LockerStatics;
