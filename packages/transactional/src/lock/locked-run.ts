import { type Callback, type ExecuteOptions, type Progress, Run, type Scope } from "@mon/core/async";
import type { Hold } from "./hold.js";
import type { LockContext } from "./lock.js";
import { type OuterSlot, outerSlots, passOn } from "./slot.js";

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
  /** While a callback that an abort left behind is running, a promise that resolves when it has settled. */
  abandoned: Promise<unknown> | undefined;
  readonly #hold: Hold;
  #slot: OuterSlot | undefined;

  constructor(scope: Scope, hold: Hold, options: ExecuteOptions | undefined) {
    super("Locker", scope, new Context(scope, hold.lease), options);
    this.#hold = hold;
  }

  override call(callback: Callback, input: unknown, next?: (value: unknown) => Progress): Progress {
    // A process that was paused resumes before its timers do, so the lease is checked by the clock.
    this.#hold.check();
    return super.call(callback, input, next);
  }

  override wait(pending: PromiseLike<unknown>): Promise<unknown> {
    const promise = Promise.resolve(pending);
    if (!this.scope.abortable) return promise;
    return super.wait(promise).catch((reason: unknown) => {
      // A callback that heeds the signal has usually settled when the run ends, and the lock is then free before the result is out.
      const forget = () => (this.abandoned = undefined);
      if (reason === this.scope.error) this.abandoned = promise.then(forget, forget);
      throw reason;
    });
  }

  override nestedOptions(): ExecuteOptions {
    return passOn(super.nestedOptions(), (this.#slot ??= { hold: this.#hold, outer: outerSlots(this.options) }));
  }
}
