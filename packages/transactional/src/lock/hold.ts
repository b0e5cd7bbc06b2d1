import { passes } from "@mon/core";
import type { AnyScope, ExecuteOptions } from "@mon/core/async";
import { LockLostError } from "../errors.js";
import { cleanUp } from "../outcome.js";
import type { AnyHold } from "../protocol.js";
import type { Lock } from "./lock.js";

/** One taking of a lock. Lockers and transactions share it, and the last of them to leave unlocks it. */
export class Hold implements AnyHold {
  lease: unknown;
  lost: LockLostError | undefined;
  /** The scope of each party that relies on the lock. */
  #parties: AnyScope[] = [];
  #abandoned = 0;
  #options: ExecuteOptions | undefined;

  constructor(
    readonly lock: Lock<unknown>,
    options: ExecuteOptions | undefined,
  ) {
    this.#options = options;
  }

  get kept(): boolean {
    return this.#parties.length + this.#abandoned > 0;
  }

  /** Notes the lease that the lock gave. */
  grant(lease: unknown): void {
    this.lease = lease;
  }

  join(scope: AnyScope): void {
    // Most holds have one party, and `push` would reserve room for 17.
    if (this.#parties.length) this.#parties.push(scope);
    else this.#parties = [scope];
    if (this.lost) scope.abort(this.lost);
  }

  /** Notes that the lease is lost, and aborts every party. */
  lose(cause: unknown): void {
    this.lost ??= new LockLostError("The lock's lease was lost or has run out", cause === undefined ? {} : { cause });
    for (const scope of [...this.#parties]) scope.abort(this.lost);
  }

  check(): void {
    const isToBeAsked = !this.lost && this.lock.isHeld && this.kept;
    if (isToBeAsked && !passes("isHeld", this.lock.isHeld?.(this.lease), "answer at once")) this.lose(undefined);
    if (this.lost) throw this.lost;
  }

  leave(scope: AnyScope, abandoned?: Promise<unknown>): Promise<void> | void {
    const parties = this.#parties;
    // `splice` would make an array, for what is nearly always the last party.
    if (parties.at(-1) === scope) parties.pop();
    else this.#parties = parties.filter((party) => party !== scope);
    if (abandoned) this.#keepUntil(abandoned);
    if (!this.kept) return this.unlock();
    if (this.#parties.length === 0) return cleanUp("stopRenewing", () => this.lock.stopRenewing?.(this.lease), this.#options);
  }

  #keepUntil(abandoned: Promise<unknown>): void {
    this.#abandoned++;
    void abandoned.then(() => {
      this.#abandoned--;
      if (!this.kept) return this.unlock();
    });
  }

  /** Gives the lock back. Work that a step scheduled keeps this hold in memory, so it lets go of what may lead to earlier ones. */
  unlock(): Promise<void> | void {
    const { lease } = this;
    const options = this.#options;
    this.lease = undefined;
    this.#options = undefined;
    return cleanUp("unlock", () => this.lock.unlock(lease), options);
  }
}
