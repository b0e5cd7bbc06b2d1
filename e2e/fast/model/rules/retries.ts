// The model of a retry, AsyncTry's or a transaction's.
import { maxDelay, type RetryPlan } from "../program.js";
import type { Stage } from "../stage.js";

/** Work that may have taken effect, and that no retry may therefore run again. */
export interface Doubt {
  readonly name: string;
  /** It committed in spite of an abort. That stops only an AsyncTry's retry, and no `recover` deals with it. */
  readonly isSpent: boolean;
  isDealtWith: boolean;
}

export class Retries {
  attempts = 0;
  readonly #doubts: Doubt[] = [];
  #waitingSince = NaN;

  constructor(
    private readonly world: Stage,
    private readonly name: string,
    private readonly plan: RetryPlan | undefined,
  ) {}

  /** What `retry` is given. */
  get options(): object | undefined {
    const { plan, world, name } = this;
    if (!plan) return undefined;
    return {
      attempts: plan.attempts,
      delay: 4,
      maxDelay,
      when: plan.always ? () => true : undefined,
      delayFor: plan.delayFor === undefined ? undefined : async () => plan.delayFor,
      onRetry: () => {
        this.#waitingSince = world.clock.now();
        world.injector.pass(`${name}: onRetry`);
      },
    };
  }

  /** Tells whether the options allow another attempt. */
  get hasMore(): boolean {
    return !!this.plan && this.attempts < this.plan.attempts && (this.plan.delayFor ?? 0) <= maxDelay;
  }

  hear(doubt: Doubt): void {
    this.#doubts.push(doubt);
  }

  /** Notes the start of an attempt, which may have had to queue for a connection. */
  start(mayHaveQueued = false): void {
    const { world, name, plan } = this;
    if (this.attempts > 0) {
      world.expect("retry", this.hasMore, `${name} made an attempt that its options do not allow`);
      const doubt = this.#doubts.find(({ isDealtWith }) => !isDealtWith);
      world.expect("commit once", !doubt, `${name} ran again, though ${doubt?.name} may have taken effect`);
      if (plan?.delayFor !== undefined && world.clock.isExact) {
        const due = this.#waitingSince + plan.delayFor;
        const isOnTime = mayHaveQueued ? world.clock.now() >= due : world.clock.now() === due;
        world.expect("retry", isOnTime, `${name} did not wait the ${plan.delayFor} ms that delayFor gave`);
      }
    }
    this.attempts++;
  }
}
