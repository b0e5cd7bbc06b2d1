import { error, isThenable, ok, refuse } from "@mon/core";
import {
  type AnyResult,
  doubtsIn,
  type ExecuteOptions,
  failure,
  type Loadable,
  reportDoubts,
  settle,
  withSignal,
} from "@mon/core/async";
import { busy, LockLostError } from "../errors.js";
import { obtain } from "../outcome.js";
import type { AnyHold, AnyQueue, Frame, Slot } from "../protocol.js";
import { enter, putStorageToUse, runningFrame, surroundings } from "../surroundings.js";
import { Hold } from "./hold.js";
import { withFreshLease } from "./leases.js";
import type { AcquireOptions, Lock } from "./lock.js";
import { LockedRun, LockScope } from "./locked-run.js";
import { afterUses, innerSlot, keepHold, keepTurn, meetingOf, share, turnsOf } from "./slot.js";

/** Locks that are held to the end of their transactions can deadlock, and no database sees that. */
const waitInTransaction = 10_000;
/** The time for the one try of `wait: 0`, on a lock that may not know of `wait`. */
const oneTry = 20;

/** A lock, or a function that gives one. */
export type LockSource = Lock<unknown> | (() => unknown);

/** What is published of one use of a lock. */
export interface LockTrace {
  name: unknown;
  waited: number;
}

/** Gives a lock as it is, and throws a `TypeError` for anything else. */
export function checkLock(operation: string, candidate: unknown): Lock<unknown> {
  // The two methods are all that makes a lock.
  const lock = candidate as Lock<unknown> | undefined;
  if (typeof lock?.lock !== "function" || typeof lock.unlock !== "function") {
    return refuse("a lock with lock and unlock", candidate, operation);
  }
  if (lock.isHeld) putStorageToUse();
  return lock;
}

/** What `lock` is given. Its members are own properties, so that a lock can spread them into another's. */
function acquireOptions(scope: LockScope, wait: number | undefined, hold: Hold): AcquireOptions {
  return withSignal({ wait, cancellable: scope.isAbortable, onLost: (cause?: unknown) => hold.lose(cause) }, scope);
}

/** One execution of a Locker: it takes the lock, or shares the hold of the work around it, runs the steps and lets go. */
export class Use {
  readonly #scope: LockScope;
  readonly #options: ExecuteOptions | undefined;
  readonly #trace: LockTrace | undefined;
  /** The queue whose turn this use has. */
  #turn: AnyQueue | undefined;

  constructor(options: ExecuteOptions | undefined, trace?: LockTrace) {
    this.#scope = new LockScope(options?.signal);
    this.#options = options;
    this.#trace = trace;
    if (options?.signal) this.#scope.expectAbort();
  }

  /** It never rejects. */
  async run(recipe: Loadable, source: LockSource, wait: number | undefined): Promise<AnyResult> {
    const scope = this.#scope;
    try {
      scope.check();
      const supplied = typeof source === "function" ? source() : source;
      const lock = checkLock("withLock", isThenable(supplied) ? await scope.race(supplied) : supplied);
      const acquired = await this.#acquireWithin(wait, lock);
      // A success is always a hold.
      return acquired.ok ? await this.#runSteps(recipe, lock, acquired.value as AnyHold) : acquired;
    } catch (thrown) {
      return failure(thrown);
    } finally {
      scope.close();
      this.#turn?.give();
    }
  }

  async #acquireWithin(givenWait: number | undefined, lock: Lock<unknown>): Promise<AnyResult> {
    const frame = runningFrame(surroundings(this.#options).frame);
    const wait = givenWait ?? (frame && waitInTransaction);
    const since = this.#trace ? performance.now() : 0;
    let timer: ReturnType<typeof setTimeout> | undefined;
    if (wait !== undefined && (wait > 0 || !lock.triesOnce)) {
      this.#scope.expectAbort();
      timer = setTimeout(() => this.#scope.abort(busy(wait)), wait || oneTry);
    }
    try {
      return await this.#acquire(lock, wait, frame);
    } finally {
      clearTimeout(timer);
      if (this.#trace) Object.assign(this.#trace, { name: lock.name, waited: performance.now() - since });
    }
  }

  /** Gives the hold, which this use has then joined. */
  async #acquire(lock: Lock<unknown>, wait: number | undefined, frame: Frame | undefined): Promise<AnyResult> {
    const { slot, lender } = meetingOf(lock, this.#options, frame);
    const fresh = new Hold(lock, this.#options);
    const request = acquireOptions(this.#scope, wait, fresh);

    if (slot) {
      const refusal = await turnsOf(slot).take(request);
      if (refusal) return refusal;
      this.#turn = turnsOf(slot);
      if (slot.hold?.kept) return this.#join(slot.hold, slot, frame);
    }
    if (slot && lender && frame) {
      const refusal = await turnsOf(lender).take(request);
      if (refusal) return refusal;
      if (lender.hold?.kept) {
        keepTurn(frame.level.attempt, slot, lender);
        return this.#join(lender.hold, slot, frame);
      }
      turnsOf(lender).give();
    }

    const granted = await this.#take(fresh, request);
    if (!granted.ok) return granted;
    fresh.grant(granted.value);
    return this.#join(fresh, slot, frame);
  }

  #take(hold: Hold, request: AcquireOptions) {
    const grant = settle("lock", () => hold.lock.lock(request), this.#options);
    if (!this.#scope.isAbortable) return grant;
    return obtain(grant, this.#scope, (late) => {
      hold.grant(late);
      return hold.unlock();
    });
  }

  #join(hold: AnyHold, slot: Slot | undefined, frame: Frame | undefined): AnyResult {
    hold.join(this.#scope);
    if (slot) share(slot, hold);
    if (frame) keepHold(frame.level.attempt, hold);
    return ok(hold);
  }

  async #runSteps(recipe: Loadable, lock: Lock<unknown>, hold: AnyHold): Promise<AnyResult> {
    const [scope, options] = [this.#scope, this.#options];
    const slot = innerSlot(hold, options);
    const start = (inner: ExecuteOptions | undefined) => new LockedRun(scope, slot, inner).execute(recipe);
    // Only a lease can be lost, and only then must the transactions in the steps be able to find it.
    const result = await (lock.isHeld ? this.#underLease(hold, start) : start(options));

    // A loss that the clock shows is noted on the hold, and `conclude` reads it there.
    if (lock.isHeld) void settle("isHeld", () => hold.check(), options);
    const { abandoned } = scope;
    const leaving = hold.leave(scope, abandoned);
    this.#giveTurnAfter(abandoned, slot);
    if (leaving) await leaving;
    return this.#conclude(result, hold);
  }

  #underLease(hold: AnyHold, start: (options: ExecuteOptions | undefined) => Promise<AnyResult>): Promise<AnyResult> {
    this.#scope.expectAbort();
    const around = surroundings(this.#options);
    return enter({ ...around, leases: withFreshLease(hold, around.leases) }, this.#options, start);
  }

  /** The next use waits for the callback that this one abandoned, and for those that the uses inside it did. */
  #giveTurnAfter(abandoned: Promise<unknown> | undefined, inner: Slot): void {
    const turn = this.#turn;
    if (!turn) return;
    this.#turn = undefined;
    const give = () => afterUses(inner, () => turn.give());
    if (abandoned) void abandoned.then(give);
    else give();
  }

  /** Gives the Locker's result, or a `LockLostError` if the work did not have the lock to itself. */
  #conclude(result: AnyResult, { lost }: AnyHold): AnyResult {
    const wasStopped = !result.ok && (result.error === lost || result.error === this.#scope.aborted);
    if (!lost || wasStopped) return result;
    const doubt = new LockLostError(`${lost.message}, but the work had finished`, {
      cause: lost.cause,
      result,
      retryable: false,
    });
    reportDoubts(doubtsIn(doubt), this.#options);
    return error(doubt);
  }
}
