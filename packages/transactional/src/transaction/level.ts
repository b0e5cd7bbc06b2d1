import { checkFunction, error } from "@mon/core";
import {
  type AnyResult,
  type AnyScope,
  type ExecuteOptions,
  failure,
  type Progress,
  Run,
  Scope,
  withSignal,
} from "@mon/core/async";
import { closed } from "../errors.js";
import { type AnyAttempt, type AnyJob, type AnyLevel, type Hook, parentKey } from "../protocol.js";
import { Queue } from "../queue.js";
import { enter, frameOf, surroundings, withoutEnded } from "../surroundings.js";
import type { QueryGate, QueryTicket, Tx } from "./manager.js";
import { Pending } from "./pending.js";

/** What a level's steps get. Its members are own properties, so that a step can destructure or spread them. */
function txOf(level: Level, { manager }: AnyJob, scope: AnyScope): Tx {
  const members: Omit<Tx, "signal"> = {
    client: manager.ownClient ? manager.ownClient(level.client) : level.client,
    attempt: level.attempt.number,
    afterCommit: (call) => level.addHook("afterCommit", call),
    afterRollback: (call) => level.addHook("afterRollback", call),
  };
  return withSignal(members, scope);
}

class TransactionRun extends Run {
  readonly #tx: Tx;

  constructor(tx: Tx, scope: AnyScope, options: ExecuteOptions | undefined) {
    super(scope, options);
    this.#tx = tx;
  }

  override context(): Tx {
    return this.#tx;
  }
}

/** The whole of a transaction, or a savepoint in it. The functions below change a level too, as it may be another release's. */
export class Level implements AnyLevel, QueryGate {
  client: unknown;
  open = true;
  undone = false;
  doom: Error | undefined;
  savepoint: AnyLevel | undefined;
  coversOuterWrite = false;
  /** A query of this level may have written. */
  wrote = false;
  readonly inner = new Pending();
  readonly queries = new Pending();
  readonly turns = new Queue();
  readonly depth: number;

  constructor(
    readonly attempt: AnyAttempt,
    readonly scope: Scope,
    readonly parent: AnyLevel | undefined = undefined,
    readonly parked = false,
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
  }

  get lost(): boolean {
    let level = this.parent;
    while (level && !level.undone) level = level.parent;
    return this.undone || !!level;
  }

  /** Gives the level its client, once BEGIN or SAVEPOINT has been answered. */
  start(client: unknown): void {
    this.client = client;
  }

  check(): void {
    if (!this.open || this.scope.aborted) throw closed(this.scope.aborted);
  }

  innerScope(): Scope {
    return new Scope(this.scope);
  }

  admit(mayWrite: boolean): QueryTicket {
    // A step in a savepoint may use the outer client that it closed over, so the async context has a say too.
    const ambient = frameOf(this.attempt.job.identity, surroundings())?.level;
    this.check();
    if (ambient?.attempt === this.attempt && ambient.depth > this.depth) return ambient.admit(mayWrite);
    if (mayWrite) {
      this.wrote = true;
      for (let open = this.savepoint; open; open = open.savepoint) open.coversOuterWrite = true;
    }
    this.queries.add();
    return {
      check: () => {
        if (this.undone || this.scope.aborted) throw closed(this.scope.aborted);
      },
      failed: (cause) => this.attempt.note(cause),
      done: () => this.queries.remove(),
      abandoned: () => this.undone || !!this.scope.aborted || !!this.doom,
    };
  }

  addHook(on: Hook["on"], call: () => unknown): void {
    checkFunction(on, call);
    if (!this.open) throw closed();
    this.attempt.hooks.push({ on, call, level: this });
  }

  run(job: AnyJob, scope: AnyScope): Promise<AnyResult> {
    const tx = txOf(this, job, scope);
    const { leases, onDoubt } = job.around;
    const options: ExecuteOptions & Record<symbol, AnyAttempt> = { ...job.options };
    options[parentKey] = this.attempt;
    const frame = { identity: job.identity, level: this, tx, outer: job.around.frame };
    // Work that a step scheduled keeps this frame in memory, and must not keep every earlier one with it.
    const forgetEnded = () => (frame.outer = withoutEnded(frame.outer, frame.identity));
    return enter({ frame, leases, onDoubt }, options, (entered) =>
      new TransactionRun(tx, scope, entered).execute(job.recipe, forgetEnded),
    );
  }

  /** Closes the level, and gives its verdict. A success first waits for the inner transactions and queries that are still running. */
  finish(result: AnyResult): Progress {
    // An inner transaction that is still running must be able to send its queries.
    if (this.inner.count === 0) this.open = false;
    if (!result.ok) return result;
    // The rollback ends the open queries, and a cursor that a failed inner transaction has left would never end by itself.
    if (this.doom && this.inner.count === 0) return error(this.doom);
    const unfinished = this.inner.count ? this.inner : this.queries;
    if (unfinished.count) return this.scope.race(unfinished.drained()).then(() => this.finish(result), failure);
    return result;
  }

  /** Refuses all further work, queued queries included, ahead of a rollback. */
  undo(): void {
    this.open = false;
    this.undone = true;
    if (this.inner.count) this.scope.abort(closed());
  }
}

/** Keeps a level from succeeding, whatever its steps give. The first reason stands. */
export function doom(level: AnyLevel, reason: Error): void {
  level.doom ??= reason;
}

/** Makes a savepoint's level in `parent`, whose turn the caller has taken, and names it. */
export function openSavepoint(parent: AnyLevel, scope: Scope, parked: boolean): [level: Level, number: number] {
  const level = new Level(parent.attempt, scope, parent, parked);
  parent.savepoint = level;
  return [level, ++parent.attempt.savepoints];
}

/** Lets the next savepoint of `parent` have its turn. */
export function closeSavepoint(parent: AnyLevel): void {
  parent.savepoint = undefined;
  parent.turns.give();
}

/** Notes that `owner`'s write lies in `host`, a savepoint somewhere inside it, whose rollback would take that write. */
export function noteGuestWrite(host: AnyLevel, owner: AnyLevel): void {
  for (let level: AnyLevel | undefined = host; level && level !== owner; level = level.parent) level.coversOuterWrite = true;
}

/** Tells whether a query of this level, or of one around it, is waiting for its answer. */
export function hasOpenQuery(innermost: AnyLevel): boolean {
  for (let level: AnyLevel | undefined = innermost; level; level = level.parent) if (level.queries?.count) return true;
  return false;
}
