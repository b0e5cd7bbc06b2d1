import { error, refuse } from "@mon/core";
import { type AnyResult, type ExecuteOptions, type Progress, Run, Scope } from "@mon/core/async";
import { closed } from "../errors.js";
import { WithSignal } from "../lazy-signal.js";
import { failure } from "../outcome.js";
import { Queue } from "../queue.js";
import { enter, frameOf, surroundings } from "../surroundings.js";
import type { Attempt } from "./attempt.js";
import type { Job } from "./job.js";
import type { QueryGate, QueryTicket, Tx } from "./manager.js";
import { Pending } from "./pending.js";

class TransactionRun extends Run {
  readonly #tx: Tx;

  constructor(tx: Tx, scope: Scope, options: ExecuteOptions | undefined) {
    super(scope, options);
    this.#tx = tx;
  }

  override context(): Tx {
    return this.#tx;
  }
}

/** A part of a transaction that succeeds or fails as one: the whole of it, or a savepoint. Joined work shares the level it joins. */
export class Level implements QueryGate {
  /** What this level's steps get as `tx.client`. */
  client: unknown;
  /** Takes new queries, hooks and inner transactions. */
  open = true;
  /** Is being rolled back, or has been. */
  undone = false;
  /** Why this level cannot succeed, whatever its steps give. */
  doom: Error | undefined;
  /** The savepoint that is open in this level. */
  savepoint: Level | undefined;
  /** An outer level wrote while this savepoint was open, so rolling it back would take that write too. */
  coversOuterWrite = false;
  /** The inner transactions that are running. */
  readonly inner = new Pending();
  /** Makes this level's savepoints run one at a time. */
  readonly turns = new Queue();
  readonly depth: number;
  readonly #queries = new Pending();

  constructor(
    readonly attempt: Attempt,
    readonly scope: Scope,
    readonly parent?: Level,
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
  }

  /** Tells whether this level's work was rolled back, by itself or with a level around it. */
  get lost(): boolean {
    let level: Level | undefined = this.parent;
    while (level && !level.undone) level = level.parent;
    return this.undone || !!level;
  }

  /** Throws a `TransactionClosedError` unless the level takes new work. */
  check(): void {
    if (!this.open || this.scope.aborted) throw closed(this.scope.aborted);
  }

  /** Makes a scope that aborts with this level. A scope can follow only one from its own copy of core, and the caller may have another. */
  innerScope(): Scope {
    return new Scope(this.scope);
  }

  admit(mayWrite: boolean): QueryTicket {
    // A step in a savepoint may use the outer client that it closed over, so the async context has a say too.
    const ambient = frameOf(this.attempt.job.identity, surroundings())?.level;
    this.check();
    if (ambient?.attempt === this.attempt && ambient.depth > this.depth) return ambient.admit(mayWrite);
    if (mayWrite) for (let open = this.savepoint; open; open = open.savepoint) open.coversOuterWrite = true;
    this.#queries.add();
    return {
      check: () => {
        if (this.undone || this.scope.aborted) throw closed(this.scope.aborted);
      },
      failed: (cause) => this.attempt.note(cause),
      done: () => this.#queries.remove(),
    };
  }

  /** Runs a job's steps in this level. They stop when `scope` aborts. */
  run(job: Job, scope: Scope): Promise<AnyResult> {
    const hook = (on: "afterCommit" | "afterRollback") => (call: () => unknown) => {
      if (typeof call !== "function") refuse(`${on} to get a function`, call);
      if (!this.open) throw closed();
      this.attempt.hooks.push({ on, call, level: this });
    };
    // These are own properties, so that a step can destructure or spread them.
    const tx: Tx = Object.assign(new WithSignal(scope), {
      client: this.client,
      attempt: this.attempt.number,
      afterCommit: hook("afterCommit"),
      afterRollback: hook("afterRollback"),
    });
    const frame = { identity: job.identity, level: this, tx, outer: job.around.frame };
    return enter({ frame, leases: job.around.leases }, job.options, (options) =>
      new TransactionRun(tx, scope, options).execute(job.recipe),
    );
  }

  /** Closes the level, and gives its verdict. A success first waits for the inner transactions and queries that are still running. */
  finish(result: AnyResult): Progress {
    const unfinished = this.inner.count ? this.inner : this.#queries;
    if (unfinished !== this.inner) this.open = false;
    if (!result.ok) return result;
    if (unfinished.count) return this.scope.race(unfinished.drained()).then(() => this.finish(result), failure);
    return this.doom ? error(this.doom) : result;
  }

  /** Refuses all further work, queued queries included, ahead of a rollback. */
  undo(): void {
    this.open = false;
    this.undone = true;
    if (this.inner.count) this.scope.abort(closed());
  }
}
