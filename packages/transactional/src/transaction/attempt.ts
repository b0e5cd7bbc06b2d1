import { error, passes, toError } from "@mon/core";
import { type AnyResult, failure, type Progress, reportCleanup, Scope, settle, TimeoutError, withSignal } from "@mon/core/async";
import { closed, CommitUnknownError, rolledBack } from "../errors.js";
import { cleanUp, obtain } from "../outcome.js";
import { type AnyAttempt, type AnyQueue, type Hook, type Kept, parentKey, type Slot } from "../protocol.js";
import { Queue } from "../queue.js";
import { runningFrame, shared } from "../surroundings.js";
import type { Job } from "./job.js";
import { doom, Level } from "./level.js";
import type { BeginOptions } from "./manager.js";
import { answerWithin, commitPatience, dropConnection, rollbackPatience } from "./silence.js";

/** What `begin` is given. Its members are own properties, so that a manager can spread them into another's. */
function beginOptions({ job, root }: Attempt, confirm: () => void): BeginOptions {
  const members: Omit<BeginOptions, "signal"> = {
    isolation: job.settings.isolation,
    readOnly: job.settings.readOnly,
    cancellable: job.settings.timeout !== undefined || !!job.options?.signal,
    gate: root,
    confirm,
    onLost: (cause) => root.scope.abort(cause),
    onCleanupError: (cause) => reportCleanup(job.options, cause),
  };
  return withSignal(members, root.scope);
}

/** Tells whether a job started inside a running transaction, and not through that one's `flatMap`. */
function isApart({ around, options }: Job): boolean {
  const parent = runningFrame(around.frame)?.level.attempt;
  if (!parent) return false;
  // The first release does not name itself to what it nests, so there all that a run has nested counts as its own.
  if (parent.apart === undefined) return !(options && "spent" in options);
  // Only a level writes this key.
  return (options as Record<symbol, AnyAttempt> | undefined)?.[parentKey] !== parent;
}

/** Gives the queue of a handle that can run only one transaction at a time. */
export function queueOf(handle: object): AnyQueue {
  const { queues } = shared();
  const queue = queues.get(handle) ?? new Queue();
  queues.set(handle, queue);
  return queue;
}

/** One database transaction, from BEGIN to its hooks. The functions below change one too, as it may be another release's. */
export class Attempt implements AnyAttempt {
  readonly root: Level;
  readonly number: number;
  readonly apart: boolean;
  readonly hooks: Hook[] = [];
  savepoints = 0;
  // These two are made on first use, as most transactions take no lock.
  #kept: Set<Kept> | undefined;
  #locks: Map<object, Map<unknown, Slot>> | undefined;
  #conflict: unknown;
  #isUnknown = false;

  constructor(readonly job: Job) {
    this.number = job.countAttempt();
    this.apart = isApart(job);
    this.root = new Level(this, new Scope(job.scope));
  }

  get kept(): Set<Kept> {
    return (this.#kept ??= new Set());
  }

  get locks(): Map<object, Map<unknown, Slot>> {
    return (this.#locks ??= new Map());
  }

  /** Tells whether an error has come that another attempt may cure. */
  get hasConflict(): boolean {
    return this.#conflict !== undefined;
  }

  /** Tells whether nobody can know if this transaction committed. */
  get isUnknown(): boolean {
    return this.#isUnknown;
  }

  note(cause: unknown): void {
    const { settings, manager } = this.job;
    if (!settings.retry || this.hasConflict) return;
    try {
      if (passes("isRetryable", manager.isRetryable?.(cause), "answer at once")) this.#conflict = cause;
    } catch (thrown) {
      // A driver may be the caller, so the failure must not be thrown at it.
      doom(this.root, toError(thrown));
      reportCleanup(this.job.options, thrown);
    }
  }

  /** Runs the transaction. When this resolves, the connection and the locks are returned and the hooks have run. */
  async run(): Promise<AnyResult> {
    const { job, root } = this;
    const queue = job.manager.exclusive ? queueOf(job.identity) : undefined;
    const begun = await this.#begin(queue);
    if (!begun.ok) {
      root.scope.close();
      return begun;
    }

    root.start(begun.value);
    const verdict = root.finish(await this.#runSteps());
    let result = verdict instanceof Promise ? await verdict : verdict;
    if (result.ok) result = await this.#commit(result);
    if (!result.ok && !this.#isUnknown) result = await this.#rollBack(result.error);
    root.scope.close();
    queue?.give();

    if (this.#kept) for (const lock of [...this.#kept].reverse()) await lock.leave(root.scope);
    if (this.#isUnknown) return result;
    for (const { on, call, level } of this.hooks) {
      if (level.lost === (on === "afterRollback")) await cleanUp(on, call, job.options);
    }
    return result;
  }

  /** Gives the client. After an abort it answers at once, and a transaction that begins all the same is rolled back. */
  #begin(queue: AnyQueue | undefined): Progress {
    const { job, root } = this;
    const options = beginOptions(this, () => this.#confirm());
    const beginning = queue ? this.#beginInTurn(queue, options) : this.#sendBegin(options);
    if (!options.cancellable) return beginning;
    return obtain(beginning, root.scope, async (client) => {
      await cleanUp("rollback", () => job.manager.rollback(client), job.options);
      queue?.give();
    });
  }

  async #beginInTurn(queue: AnyQueue, options: BeginOptions): Promise<AnyResult> {
    const refusal = await queue.take(options);
    if (refusal) return refusal;
    const begun = await this.#sendBegin(options);
    if (!begun.ok) queue.give();
    return begun;
  }

  #sendBegin(options: BeginOptions): Progress {
    const { job } = this;
    const begin = () => {
      job.confirm();
      return job.manager.begin(options);
    };
    return settle("begin", begin, job.options);
  }

  #runSteps(): Progress {
    const { job, root } = this;
    if (!job.manager.runSteps) return root.run(job, root.scope);
    // What the manager returns is not relied on: one that forgot to return would have COMMIT sent while the steps run.
    let running: Promise<AnyResult> | undefined;
    function steps() {
      if (!root.open) throw closed();
      return (running ??= root.run(job, root.scope));
    }
    try {
      void job.manager.runSteps(root.client, steps);
    } catch (thrown) {
      return failure(thrown);
    }
    return running ?? error(new TypeError("runSteps: expected it to call the steps before it returns"));
  }

  /** Throws if COMMIT must not be sent. */
  #confirm(): void {
    this.job.confirm();
    const kept = [...(this.#kept ?? [])];
    for (const lock of kept) lock.check();
    if (!kept.some(isLeased)) for (const hold of this.job.lapsed) hold.check();
    this.root.scope.check();
  }

  async #commit(success: AnyResult): Promise<AnyResult> {
    const { job, root } = this;
    if (this.hasConflict) return error(rolledBack("a step caught a conflict", this.#conflict));
    const commit = () => {
      this.#confirm();
      return job.manager.commit(root.client);
    };
    const answer =
      (await answerWithin(commitPatience, settle("commit", commit, job.options), root.scope)) ??
      (await dropConnection(this)) ??
      error(new CommitUnknownError(`COMMIT had no answer ${commitPatience} ms after the abort`, { cause: root.scope.aborted }));
    this.#isUnknown = !answer.ok && answer.error instanceof CommitUnknownError;
    return answer.ok ? success : answer;
  }

  async #rollBack(cause: unknown): Promise<AnyResult> {
    const { job, root } = this;
    root.undo();
    const answer = await this.#answerToRollback(
      settle("rollback", () => job.manager.rollback(root.client), job.options),
      cause,
    );
    if (answer.ok) return error(cause);
    if (answer.error instanceof CommitUnknownError) {
      this.#isUnknown = true;
      return error(answer.error === cause ? cause : new CommitUnknownError(answer.error.message, { cause }));
    }
    reportCleanup(job.options, answer.error);
    return error(cause);
  }

  async #answerToRollback(sent: Progress, cause: unknown): Promise<AnyResult> {
    // Only a dropped connection is sure to roll back, so a manager that cannot drop one is waited for.
    if (!this.job.manager.dropConnection) return sent;
    // The timeout of an inner transaction counts as an abort of this one, which it has ended.
    const isLate = cause instanceof TimeoutError || this.root.doom?.cause instanceof TimeoutError;
    return (
      (await answerWithin(rollbackPatience, sent, isLate ? undefined : this.root.scope)) ??
      (await dropConnection(this)) ??
      error(new Error(`ROLLBACK had no answer ${rollbackPatience} ms after the abort`))
    );
  }
}

/** Has a transaction keep something until it ends. It gives `false` if the transaction has ended, or keeps that already. */
export function keep(attempt: AnyAttempt, kept: Kept): boolean {
  if (!attempt.root.open || attempt.kept.has(kept)) return false;
  attempt.kept.add(kept);
  return true;
}

/** Gives the slot in which a transaction's uses of one lock meet. */
export function slotIn({ locks }: AnyAttempt, source: object, name: unknown): Slot {
  const named = locks.get(source) ?? new Map<unknown, Slot>();
  const slot = named.get(name) ?? {};
  locks.set(source, named.set(name, slot));
  return slot;
}

/** Tells the hold of a lock that can be lost from all else that a transaction keeps. */
const isLeased = (kept: Kept): boolean => "lock" in kept && "isHeld" in Object(kept.lock);
