import { type Callback, type ExecuteOptions, type Progress, Run, Scope } from "@mon/core/async";
import type { Hold } from "./hold.js";
import type { LockContext } from "./lock.js";
import { passOn } from "./slot.js";

/** The scope of one execution of a Locker. */
export class LockScope extends Scope {
  /** While this is off nothing is expected to abort the scope, so waiting takes no second promise. */
  abortable = false;
  /** While a callback that an abort left behind is running, a promise that resolves when it has settled. */
  abandoned: Promise<unknown> | undefined;

  override race<T>(pending: T | PromiseLike<T>): Promise<T> {
    const promise = Promise.resolve(pending);
    if (!this.abortable) return promise;
    return super.race(promise).catch((reason: unknown) => {
      // A callback that heeds the signal has usually settled when the run ends, and the lock is then free before the result is out.
      const forget = () => (this.abandoned = undefined);
      if (reason === this.aborted) this.abandoned = promise.then(forget, forget);
      throw reason;
    });
  }
}

// A class, as an object with a getter of its own would cost more than the rest of a Mutex run.
class Context implements LockContext {
  readonly #scope: Scope;

  constructor(
    scope: Scope,
    readonly lease: unknown,
  ) {
    this.#scope = scope;
  }

  get signal() {
    return this.#scope.signal;
  }
}

/** The steps of a Locker, under their lock. */
export class LockedRun extends Run {
  readonly #hold: Hold;

  constructor(scope: Scope, hold: Hold, options: ExecuteOptions | undefined) {
    super(scope, passOn(options, hold));
    this.#hold = hold;
  }

  override context(): LockContext {
    return new Context(this.scope, this.#hold.lease);
  }

  override call(callback: Callback, input: unknown, next?: (value: unknown) => Progress): Progress {
    // A process that was paused resumes before its timers do, so the lease is checked by the clock.
    this.#hold.check();
    return super.call(callback, input, next);
  }
}
