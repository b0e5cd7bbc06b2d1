import { type ExecuteOptions, type Loadable, Scope, TimeoutError } from "@mon/core/async";
import { type Surroundings, surroundings } from "../surroundings.js";
import type { TransactionManager } from "./manager.js";
import type { Settings } from "./options.js";

const timedOut = (milliseconds: number) => new TimeoutError(`The transaction timed out after ${milliseconds} ms`);

/** One call of `execute` on a transaction: what it is to do, what it runs inside, and its time limit. */
export class Job {
  /** Aborts on the caller's signal and on the timeout. */
  readonly scope: Scope;
  readonly around: Surroundings;
  readonly identity: object;
  readonly #deadline: number = Infinity;
  readonly #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    readonly recipe: Loadable,
    readonly manager: TransactionManager<unknown>,
    readonly settings: Settings,
    readonly options: ExecuteOptions | undefined,
  ) {
    this.scope = new Scope(options?.signal);
    this.around = surroundings(options);
    this.identity = manager.identity ?? manager;
    const { timeout } = settings;
    if (timeout === undefined) return;
    this.#deadline = performance.now() + timeout;
    this.#timer = setTimeout(() => this.scope.abort(timedOut(timeout)), timeout);
  }

  /** Throws if the job is aborted, late, or under a lost lease. It reads the clock, as a query that blocks the thread holds timers back. */
  confirm(): void {
    const { timeout } = this.settings;
    if (timeout !== undefined && performance.now() >= this.#deadline) this.scope.abort(timedOut(timeout));
    for (let leases = this.around.leases; leases; leases = leases.outer) leases.hold.check();
    this.scope.check();
  }

  /** Leaves no timer or listener. */
  close(): void {
    clearTimeout(this.#timer);
    this.scope.close();
  }
}
