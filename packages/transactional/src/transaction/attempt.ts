import { error } from "@mon/core";
import { type AnyResult, type Progress, reportCleanup, Scope } from "@mon/core/async";
import { CommitUnknownError, rolledBack } from "../errors.js";
import { WithSignal } from "../lazy-signal.js";
import { cleanUp, obtain, settle } from "../outcome.js";
import { Queue } from "../queue.js";
import { shared } from "../surroundings.js";
import type { Job } from "./job.js";
import { Level } from "./level.js";
import type { BeginOptions } from "./manager.js";

/** How long a COMMIT, and a ROLLBACK, may stay silent after an abort. The caller of a ROLLBACK loses nothing by not waiting. */
const commitPatience = 5_000;
const rollbackPatience = 1_000;

/** A lock that a transaction keeps until it ends. */
export interface Kept {
  /** Throws if it has been lost. */
  check(): void;
  /** Lets go of it for the party that `scope` stands for. */
  leave(scope: Scope): unknown;
}

/** One database transaction, from BEGIN to its hooks. */
export class Attempt {
  readonly root: Level;
  readonly hooks: { on: "afterCommit" | "afterRollback"; call: () => unknown; level: Level }[] = [];
  readonly kept = new Set<Kept>();
  /** Where the Lockers in this transaction meet: by the lock's source, then by its name. */
  readonly locks = new Map<object, Map<unknown, unknown>>();
  /** How many savepoints have been named. */
  savepoints = 0;
  /** The first error that another attempt may cure. */
  conflict: unknown;
  #unknown = false;

  constructor(
    readonly job: Job,
    readonly number: number,
  ) {
    this.root = new Level(this, new Scope(job.scope));
  }

  /** Remembers an error if the manager says that it is worth another attempt. */
  note(cause: unknown): void {
    if (this.job.settings.retry && this.conflict === undefined && this.job.manager.isRetryable?.(cause)) this.conflict = cause;
  }

  /** Runs the transaction. When this resolves, the connection and the locks are returned and the hooks have run. */
  async run(): Promise<AnyResult> {
    const { job, root } = this;
    const queue = job.manager.exclusive ? queueOf(job.identity) : undefined;
    const options = this.#beginOptions();
    const beginning = queue ? this.#beginInTurn(queue, options) : this.#begin(options);
    const rollBackLate = async (client: unknown) => {
      await cleanUp(() => job.manager.rollback(client), job.options);
      queue?.give();
    };
    const begun = await (options.cancellable ? obtain(beginning, root.scope, rollBackLate) : beginning);
    if (!begun.ok) {
      root.scope.close();
      return begun;
    }

    root.client = begun.value;
    let result = await root.finish(await root.run(job, root.scope));
    if (result.ok) result = await this.#commit(result);
    if (!result.ok && !this.#unknown) result = await this.#rollBack(result.error);
    root.scope.close();
    queue?.give();

    for (const lock of [...this.kept].reverse()) await lock.leave(root.scope);
    if (this.#unknown) return result;
    for (const { on, call, level } of this.hooks) if (level.lost === (on === "afterRollback")) await cleanUp(call, job.options);
    return result;
  }

  #beginOptions(): BeginOptions {
    const { settings, options } = this.job;
    const { scope } = this.root;
    return Object.assign(new WithSignal(scope), {
      isolation: settings.isolation,
      readOnly: settings.readOnly,
      cancellable: settings.timeout !== undefined || !!options?.signal,
      gate: this.root,
      onLost: (cause: unknown) => scope.abort(cause),
      confirm: () => this.#confirm(),
    });
  }

  #begin(options: BeginOptions): Progress {
    return settle(() => {
      this.job.confirm();
      return this.job.manager.begin(options);
    }, this.job.options);
  }

  async #beginInTurn(queue: Queue, options: BeginOptions): Promise<AnyResult> {
    const refusal = await queue.take(options);
    if (refusal) return refusal;
    const begun = await this.#begin(options);
    if (!begun.ok) queue.give();
    return begun;
  }

  #confirm(): void {
    this.job.confirm();
    for (const lock of this.kept) lock.check();
    this.root.scope.check();
  }

  async #commit(success: AnyResult): Promise<AnyResult> {
    const { job, root } = this;
    if (this.conflict !== undefined) return error(rolledBack("a step caught a conflict", this.conflict));
    const sent = settle(() => {
      this.#confirm();
      return job.manager.commit(root.client);
    }, job.options);
    const answer =
      (await this.#answerWithin(commitPatience, sent)) ??
      error(new CommitUnknownError(`COMMIT had no answer ${commitPatience} ms after the abort`, { cause: root.scope.aborted }));
    this.#unknown = !answer.ok && answer.error instanceof CommitUnknownError;
    return answer.ok ? success : answer;
  }

  async #rollBack(cause: unknown): Promise<AnyResult> {
    const { job, root } = this;
    root.undo();
    const sent = settle(() => job.manager.rollback(root.client), job.options);
    // Only a dropped connection is sure to roll back, so a manager that cannot drop one is waited for.
    const answer = await (job.manager.dropConnection ? this.#answerWithin(rollbackPatience, sent) : sent);
    if (!answer) reportCleanup(job.options, new Error(`ROLLBACK had no answer ${rollbackPatience} ms after the abort`));
    else if (!answer.ok && answer.error instanceof CommitUnknownError) {
      this.#unknown = true;
      return error(answer.error === cause ? cause : new CommitUnknownError(answer.error.message, { cause }));
    } else if (!answer.ok) reportCleanup(job.options, answer.error);
    return error(cause);
  }

  /** Waits for an answer. Once `patience` has passed since an abort, it drops the connection, and gives `undefined` if that tells no more. */
  #answerWithin(patience: number, sent: Progress): AnyResult | Promise<AnyResult | undefined> {
    if (!(sent instanceof Promise)) return sent;
    const { job, root } = this;
    return new Promise((resolve) => {
      let timer: ReturnType<typeof setTimeout> | undefined;
      const giveUp = async () => {
        const dropped = await settle(() => job.manager.dropConnection?.(root.client), job.options);
        const endedOutside = !dropped.ok && dropped.error instanceof CommitUnknownError;
        if (!dropped.ok && !endedOutside) reportCleanup(job.options, dropped.error);
        resolve(endedOutside ? dropped : undefined);
      };
      const countDown = () => (timer = setTimeout(() => void giveUp(), patience));
      if (root.scope.aborted) countDown();
      else root.scope.onAbort = countDown;
      void sent.then((answer) => {
        root.scope.onAbort = undefined;
        clearTimeout(timer);
        resolve(answer);
      });
    });
  }
}

function queueOf(handle: object): Queue {
  const { queues } = shared();
  const queue = queues.get(handle) ?? new Queue();
  queues.set(handle, queue);
  return queue;
}
