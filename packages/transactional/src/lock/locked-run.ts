import type { Callback } from "@mon/core";
import { type ExecuteOptions, type Progress, Run, Scope, withSignal } from "@mon/core/async";
import type { AnyHold, OuterSlot } from "../protocol.js";
import type { LockContext } from "./lock.js";
import { passOn } from "./slot.js";

/** The scope of one execution of a Locker. It knows the callback that an abort has left running. */
export class LockScope extends Scope {
  #isAbortable = false;
  #abandoned: Promise<unknown> | undefined;

  /** Until `expectAbort` nothing is expected to abort the scope, so waiting takes no second promise. */
  get isAbortable(): boolean {
    return this.#isAbortable;
  }

  /** While a callback that an abort left behind is running, a promise that resolves when it has settled. */
  get abandoned(): Promise<unknown> | undefined {
    return this.#abandoned;
  }

  /** Says that there is a signal, a limit on the wait, or a lease that can be lost. */
  expectAbort(): void {
    this.#isAbortable = true;
  }

  override race<T>(pending: T | PromiseLike<T>): Promise<T> {
    const promise = Promise.resolve(pending);
    if (!this.#isAbortable) return promise;
    return super.race(promise).catch((reason: unknown) => {
      if (reason === this.aborted) this.#abandon(promise);
      throw reason;
    });
  }

  // A callback that heeds the signal has usually settled when the run ends, and the lock is then free before the result is out.
  #abandon(callback: Promise<unknown>): void {
    const forget = () => {
      if (this.#abandoned === settled) this.#abandoned = undefined;
    };
    const settled: Promise<void> = callback.then(forget, forget);
    this.#abandoned = settled;
  }
}

/** The steps of a Locker, under their lock. */
export class LockedRun extends Run {
  readonly #hold: AnyHold;
  readonly #context: LockContext;

  constructor(scope: Scope, slot: OuterSlot, options: ExecuteOptions | undefined) {
    super(scope, passOn(options, slot));
    this.#hold = slot.hold;
    this.#context = withSignal({ lease: slot.hold.lease }, scope);
  }

  override context(): LockContext {
    return this.#context;
  }

  override call(callback: Callback, input: unknown, next?: (value: unknown) => Progress): Progress {
    // A process that was paused resumes before its timers do, so the lease is checked by the clock.
    this.#hold.check();
    return super.call(callback, input, next);
  }
}
