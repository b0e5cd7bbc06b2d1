import {
  type AnyResult,
  type DoubtListener,
  type ExecuteOptions,
  failure,
  type Loadable,
  type NestedOptions,
  Scope,
  TimeLimit,
} from "@mon/core/async";
import { lapsedHolds, runningLeases } from "../lock/leases.js";
import type { AnyHold, AnyJob, Surroundings } from "../protocol.js";
import { enter, nowhere, runningFrame, surroundings } from "../surroundings.js";
import type { TransactionManager } from "./manager.js";
import type { Settings } from "./options.js";

/** One call of `execute` on a transaction: what it is to do, what it runs inside, and its time limit. */
export class Job implements AnyJob {
  /** Aborts on the caller's signal and on the timeout. */
  readonly scope: Scope;
  readonly identity: object;
  /** The leases around the job that were lost, and whose Lockers had ended, before it began. Only a fresh lease lets it commit. */
  readonly lapsed: readonly AnyHold[];
  /** How many times the recipe has been started. */
  attempts = 0;
  #options: NestedOptions | undefined;
  /** The job's own copy of its surroundings, which `close` cuts short. */
  #around: { -readonly [Key in keyof Surroundings]: Surroundings[Key] };
  readonly #deadline: number = Infinity;
  readonly #limit: TimeLimit | undefined;

  constructor(
    readonly recipe: Loadable,
    readonly manager: TransactionManager<unknown>,
    readonly settings: Settings,
    options: ExecuteOptions | undefined,
    around = surroundings(options),
  ) {
    this.scope = new Scope(options?.signal);
    this.identity = manager.identity ?? manager;
    this.lapsed = lapsedHolds(around.leases);
    this.#options = options;
    this.#around = around === nowhere ? nowhere : { ...around };
    if (settings.timeout === undefined) return;
    this.#deadline = performance.now() + settings.timeout;
    this.#limit = new TimeLimit(this.scope, settings.timeout, "The transaction timed out");
  }

  get options(): ExecuteOptions | undefined {
    return this.#options;
  }

  get around(): Surroundings {
    return this.#around;
  }

  /** Counts one more run of the recipe, and gives its number. */
  countAttempt(): number {
    return ++this.attempts;
  }

  /** Has the doubts of the steps go to the job's retry, and not yet to the work around it. */
  listenForDoubts(onDoubt: DoubtListener): void {
    this.#options = { ...this.#options, onDoubt };
    if (this.#around === nowhere) this.#around = {};
    this.#around.onDoubt = onDoubt;
  }

  /** Runs `work` in the job's own copy of its surroundings, so that no promise or socket that it makes can keep the original. */
  inside<T>(work: () => T): T {
    return this.#around === nowhere ? work() : enter(this.#around, undefined, work);
  }

  /** Throws if the job is aborted, late, or under a lost lease. It reads the clock, as a query that blocks the thread holds timers back. */
  confirm(): void {
    if (this.#limit && performance.now() >= this.#deadline) this.#limit.expire();
    for (let leases = this.#around.leases; leases; leases = leases.outer) {
      if (!this.lapsed.includes(leases.hold)) leases.hold.check();
    }
    this.scope.check();
  }

  /** Turns a success into the error that `confirm` throws, if any. */
  confirmed(result: AnyResult): AnyResult {
    try {
      if (result.ok) this.confirm();
      return result;
    } catch (thrown) {
      return failure(thrown);
    }
  }

  /** Leaves no timer or listener. Work that a step scheduled keeps this job in memory, so it lets go of all that came before it. */
  close(): void {
    this.#limit?.end();
    this.scope.close();
    if (this.#around === nowhere) return;
    this.#around.frame = runningFrame(this.#around.frame);
    this.#around.leases = runningLeases(this.#around.leases);
    this.#around.onDoubt = undefined;
    this.#options = { onCleanupError: this.#options?.onCleanupError };
  }
}
