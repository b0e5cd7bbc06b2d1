import type { ExecuteOptions, Scope } from "@mon/core/async";
import { LockLostError } from "../errors.js";
import { cleanUp } from "../outcome.js";
import type { Kept } from "../transaction/attempt.js";
import type { Lock } from "./lock.js";

/** One taking of a lock. Lockers and transactions share it, and the last of them to leave unlocks it. */
export class Hold implements Kept {
  lease: unknown;
  lost: LockLostError | undefined;
  /** The scope of each party that relies on the lock. */
  #parties: Scope[] = [];
  #abandoned = 0;

  constructor(
    readonly lock: Lock<unknown>,
    readonly options: ExecuteOptions | undefined,
  ) {}

  /** Tells whether anyone still keeps the lock. */
  get kept(): boolean {
    return this.#parties.length + this.#abandoned > 0;
  }

  /** Adds a party, whose scope aborts if the lease is lost. */
  join(scope: Scope): void {
    // Most holds have one party, and `push` would reserve room for 17.
    if (this.#parties.length) this.#parties.push(scope);
    else this.#parties = [scope];
    if (this.lost) scope.abort(this.lost);
  }

  lose(cause: unknown): void {
    const lost = (this.lost ??= new LockLostError(
      "The lock's lease was lost or has run out",
      cause === undefined ? {} : { cause },
    ));
    for (const scope of [...this.#parties]) scope.abort(lost);
  }

  check(): void {
    if (!this.lost && this.lock.isHeld && this.kept && !this.lock.isHeld(this.lease)) this.lose(undefined);
    if (this.lost) throw this.lost;
  }

  /** Removes a party. If it leaves a callback `abandoned`, the lock is kept until that settles, but is not renewed for it. */
  leave(scope: Scope, abandoned?: Promise<unknown>): Promise<void> | void {
    const parties = this.#parties;
    if (parties[parties.length - 1] === scope) parties.pop();
    else parties.splice(parties.indexOf(scope), 1);
    if (abandoned) {
      this.#abandoned++;
      void abandoned.then(() => (--this.#abandoned || parties.length ? undefined : this.unlock()));
    }
    if (parties.length) return;
    return this.#abandoned ? cleanUp(() => this.lock.stopRenewing?.(this.lease), this.options) : this.unlock();
  }

  unlock(): Promise<void> | void {
    return cleanUp(() => this.lock.unlock(this.lease), this.options);
  }
}
