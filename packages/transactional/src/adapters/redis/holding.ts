import type { Holding } from "../locks/leased-lock.js";
import { answerFrom, patience } from "../locks/waiting.js";
import { release, renew } from "./scripts.js";

/** What the steps under a Redis lock get as `lease`. */
export interface RedisLease {
  /** A fencing number, which grows from holder to holder. A store that refuses lower ones is safe from a holder that was paused. */
  readonly token: number;
}

/** Runs one of the scripts for one holder. */
export type RunScript = (script: string, token?: number) => Promise<number>;

/** The part of a lease that a holder counts on, as the server's clock may run a little faster than its own. */
const trusted = 0.99;
const longestRetryDelay = 250;

const taken = () => new Error("The lock's key is gone, or is another holder's");

/** A Redis lock that is held. It renews itself, and counts each lease from before the request that got it. */
export class RedisHolding implements Holding<RedisLease> {
  readonly lease: RedisLease;
  readonly #run: RunScript;
  readonly #length: number;
  readonly #onLost: (cause?: unknown) => void;
  #deadline = 0;
  #lost = false;
  #renewing = true;
  /** Why the last renewal failed. */
  #failure: unknown;
  #renewal: ReturnType<typeof setTimeout> | undefined;
  #expiry: ReturnType<typeof setTimeout> | undefined;

  constructor(run: RunScript, token: number, length: number, askedAt: number, onLost: (cause?: unknown) => void) {
    this.lease = { token };
    this.#run = run;
    this.#length = length;
    this.#onLost = onLost;
    this.#extend(askedAt);
  }

  isHeld(): boolean {
    if (performance.now() >= this.#deadline) this.#lose(this.#failure);
    return !this.#lost;
  }

  stopRenewing(): void {
    this.#renewing = false;
    clearTimeout(this.#renewal);
    clearTimeout(this.#expiry);
  }

  async unlock(): Promise<void> {
    this.stopRenewing();
    const left = Math.ceil(this.#deadline - performance.now());
    const releasing = this.#run(release, this.lease.token);
    // The key is gone or about to go, so the answer would change nothing.
    if (this.#lost || left <= 0) return void releasing.catch(() => {});
    if (!(await answerFrom("Redis", releasing, Math.min(left, patience)))) this.#lose(taken());
  }

  #extend(askedAt: number): void {
    this.#deadline = askedAt + this.#length * trusted;
    this.#failure = undefined;
    clearTimeout(this.#expiry);
    this.#expiry = setTimeout(() => this.#lose(this.#failure), Math.max(0, this.#deadline - performance.now()));
    this.#renewIn(askedAt + this.#length / 3 - performance.now());
  }

  #renewIn(delay: number): void {
    this.#renewal = setTimeout(() => void this.#renew(), Math.max(0, delay));
  }

  async #renew(): Promise<void> {
    if (!this.isHeld()) return;
    const askedAt = performance.now();
    try {
      const renewed = await this.#run(renew);
      if (!this.#renewing || !this.isHeld()) return;
      if (renewed) this.#extend(askedAt);
      else this.#lose(taken());
    } catch (error) {
      this.#failure = error;
      if (this.#renewing) this.#renewIn(Math.min(this.#length / 10, longestRetryDelay));
    }
  }

  #lose(cause: unknown): void {
    if (this.#lost) return;
    this.#lost = true;
    this.stopRenewing();
    this.#onLost(cause);
  }
}
