// A lock with a lease, as on Redis: one that is lost goes to the next waiter while its holder may still be at work.
import type { AcquireOptions, Lock } from "@mon/transactional";
import { delay, Injected } from "./faults.js";
import type { Stage } from "./stage.js";

export class Lease {
  isLost = false;
  /** Are called when mon is told of the loss. */
  readonly onReport: (() => void)[] = [];
  unlocks = 0;

  constructor(readonly options: AcquireOptions) {}
}

/** How long a lease lasts once it is no longer renewed. */
const lifetime = 20;

/** It ignores the signal, so a grant can come after its waiter has left. */
export class LeasedLock implements Lock<Lease> {
  readonly leases: Lease[] = [];
  holder: Lease | undefined;
  readonly #waiting: (() => void)[] = [];
  readonly #world: Stage;

  constructor(world: Stage) {
    this.#world = world;
  }

  get hasLostOne(): boolean {
    return this.leases.some((lease) => lease.isLost);
  }

  async #send(label: string): Promise<boolean> {
    const { injector, program } = this.#world;
    const mishap = injector.pass(label, ["delay", "fail"]);
    await this.#world.sleep(mishap === "delay" ? delay : program.latency);
    return mishap !== "fail";
  }

  async lock(options: AcquireOptions): Promise<Lease> {
    if (!(await this.#send("LOCK"))) throw new Injected("LOCK failed");
    const lease = new Lease(options);
    await new Promise<void>((resolve) => {
      this.#waiting.push(() => {
        this.holder = lease;
        this.leases.push(lease);
        resolve();
      });
      if (!this.holder) this.#passOn();
    });
    this.#world.injector.pass("answer to LOCK");
    return lease;
  }

  async unlock(lease: Lease): Promise<void> {
    lease.unlocks++;
    const isDone = await this.#send("UNLOCK");
    if (this.holder === lease) this.#passOn();
    if (!isDone) throw new Injected("UNLOCK failed");
  }

  isHeld(lease: Lease): boolean {
    return !lease.isLost;
  }

  stopRenewing(lease: Lease): void {
    this.#world.clock.after(lifetime, () => this.holder === lease && this.lose(false));
  }

  /** Takes the lease from its holder. */
  lose(isReported: boolean): void {
    const lease = this.holder;
    if (!lease) return;
    lease.isLost = true;
    this.#passOn();
    if (!isReported) return;
    for (const listener of lease.onReport) listener();
    lease.options.onLost(new Injected("The lease was taken"));
  }

  #passOn(): void {
    this.holder = undefined;
    this.#waiting.shift()?.();
  }
}
