import { error, ok } from "@mon/core";
import { type AnyResult, failure, type Progress, reportCleanup, Scope, settle } from "@mon/core/async";
import { CommitUnknownError, PropagationError, rolledBack, RolledBackError } from "../errors.js";
import type { AnyAttempt, AnyLevel } from "../protocol.js";
import type { Job } from "./job.js";
import { closeSavepoint, doom, hasOpenQuery, type Level, noteGuestWrite, openSavepoint } from "./level.js";
import { answerWithin, dropConnection, rollbackPatience } from "./silence.js";

/** Where a savepoint is set. */
interface Place {
  /** The level that asked for it. */
  readonly owner: AnyLevel;
  /** The level that it is set in: the owner, or a savepoint that is open inside it. */
  readonly host: AnyLevel;
  readonly parked: boolean;
}

/**
 * Finds the level in which to set a savepoint for `owner`. No async context tells whether work runs inside an ORM's own transaction,
 * so where either of two savepoints is a parked one, the later nests in the open one: waiting for it could be for ever.
 */
export function hostOf(owner: AnyLevel, parked: boolean): AnyLevel {
  let host = owner;
  for (let open = owner.savepoint; open && isReady(open) && (parked || open.parked); open = open.savepoint) host = open;
  return host;
}

const isReady = (level: AnyLevel) => level.client !== undefined && level.open && !level.scope.aborted;

/** Runs a job in a savepoint, once the host's earlier ones have ended. */
export async function inSavepoint(job: Job, place: Place): Promise<AnyResult> {
  const { attempt, turns } = place.host;
  const { manager } = attempt.job;
  if (!manager.savepoint || !manager.rollbackToSavepoint) {
    throw new PropagationError('propagation "savepoint" needs a manager with savepoint and rollbackToSavepoint methods');
  }
  // Only a wait needs the scope's signal, which is dear to make.
  const refusal = await turns.take(turns.idle ? undefined : job.scope);
  return refusal ?? new Savepoint(job, place).run();
}

/** One savepoint, from its turn to its end. */
class Savepoint {
  readonly #job: Job;
  readonly #place: Place;
  readonly #attempt: AnyAttempt;
  readonly #level: Level;
  readonly #number: number;
  /** A rollback that is still waiting, behind a query of the work around, when the savepoint's result goes out. */
  #lateRollback: Promise<unknown> | undefined;

  constructor(job: Job, place: Place) {
    this.#job = job;
    this.#place = place;
    this.#attempt = place.host.attempt;
    [this.#level, this.#number] = openSavepoint(place.host, job.scope, place.parked);
  }

  async run(): Promise<AnyResult> {
    const [job, level] = [this.#job, this.#level];
    try {
      const set = await this.#set();
      if (!set.ok) return set;
      const verdict = job.confirmed(await level.finish(await level.run(job, job.scope)));
      const result = verdict.ok ? await this.#release(verdict) : verdict;
      return result.ok ? result : await this.#rollBack(result.error);
    } finally {
      this.#giveTurn();
    }
  }

  #send(method: "savepoint" | "releaseSavepoint" | "rollbackToSavepoint"): Progress {
    const { job, root } = this.#attempt;
    return settle(method, () => job.manager[method]?.(root.client, `mon_${this.#number}`), this.#job.options);
  }

  async #set(): Promise<AnyResult> {
    const { scope } = this.#job;
    if (scope.aborted) return error(scope.aborted);
    const sent = this.#send("savepoint");
    const set = await scope.race(sent).catch((reason: unknown) => {
      // There is nothing to undo, but the work around must not be left on a silent connection.
      void this.#answerTo(sent);
      return failure(reason);
    });
    const { job, root } = this.#attempt;
    if (set.ok) this.#level.start(job.manager.withGate?.(root.client, this.#level) ?? this.#place.host.client);
    return set;
  }

  #noteWritesInHost(): void {
    const hadSavepoints = this.#attempt.savepoints !== this.#number;
    if (this.#level.wrote || hadSavepoints) noteGuestWrite(this.#place.host, this.#place.owner);
  }

  async #release(success: AnyResult): Promise<AnyResult> {
    this.#noteWritesInHost();
    const sent = this.#send("releaseSavepoint");
    const released = (await this.#answerTo(sent)) ?? (await this.#untilTransactionAborts(sent));
    return released.ok ? success : released;
  }

  async #rollBack(cause: unknown): Promise<AnyResult> {
    const level = this.#level;
    level.undo();
    // A savepoint inside this one may have a statement on its way, which this rollback must not overtake.
    if (!level.turns.idle) await this.#untilTransactionAborts(whenIdle(level));
    // The host is about to be rolled back, with this savepoint in it.
    if (this.#place.host.scope.aborted) {
      this.#noteWritesInHost();
      return error(cause);
    }

    const coveredOuterWrite = level.coversOuterWrite;
    const sent = this.#send("rollbackToSavepoint");
    const conclude = (undone: AnyResult) =>
      this.#conclude(undone, cause, this.#attempt.job.manager.inOrder ? coveredOuterWrite : level.coversOuterWrite);
    const undone = await this.#answerTo(sent);
    if (undone) return conclude(undone);
    this.#lateRollback = this.#untilTransactionAborts(sent).then(conclude);
    return error(cause);
  }

  /** Gives the savepoint's error, and dooms the whole transaction unless exactly this savepoint's work was undone. */
  #conclude(undone: AnyResult, cause: unknown, tookOuterWrite: boolean): AnyResult {
    const { root } = this.#attempt;
    if (undone.ok) {
      if (tookOuterWrite) doom(root, rolledBack("a savepoint's rollback took a write made outside it", cause));
    } else if (undone.error instanceof CommitUnknownError) {
      doom(root, undone.error);
      return undone;
    } else if (undone.error instanceof RolledBackError) {
      doom(root, undone.error);
    } else {
      doom(root, rolledBack("a savepoint could not be rolled back", cause));
      if (!root.scope.aborted) reportCleanup(this.#job.options, undone.error);
    }
    return error(cause);
  }

  /**
   * Waits for the answer to one of the savepoint's statements. If that stays out after an abort, the connection is dropped; but if a
   * query of the work around may be what holds it up, it gives `undefined`.
   */
  async #answerTo(sent: Progress): Promise<AnyResult | undefined> {
    const { job, root } = this.#attempt;
    const answered = this.#untilTransactionAborts(sent);
    if (!job.manager.dropConnection) return answered;
    const mayHaveToWait = !job.manager.inOrder || hasOpenQuery(this.#place.host);
    const answer = await answerWithin(rollbackPatience, answered, this.#job.scope);
    if (answer || (mayHaveToWait && hasOpenQuery(this.#place.host))) return answer;

    const reason = rolledBack(`a savepoint had no answer ${rollbackPatience} ms after its abort`, this.#job.scope.aborted);
    const endedOutside = await dropConnection(this.#attempt);
    if (!endedOutside) doom(root, reason);
    root.scope.abort(endedOutside?.ok === false ? endedOutside.error : reason);
    return endedOutside ?? error(this.#job.scope.aborted);
  }

  /** A savepoint that is itself aborted must still be ended, so only the abort of the whole transaction cuts a wait short. */
  async #untilTransactionAborts(pending: Progress): Promise<AnyResult> {
    const scope = new Scope(this.#attempt.root.scope);
    try {
      return await scope.race(pending);
    } catch (reason) {
      return failure(reason);
    } finally {
      scope.close();
    }
  }

  /** Until a late rollback is answered, the host neither ends nor sets another savepoint. */
  #giveTurn(): void {
    const { host } = this.#place;
    if (!this.#lateRollback) return closeSavepoint(host);
    host.inner.add();
    void this.#lateRollback.then(() => {
      closeSavepoint(host);
      host.inner.remove();
    });
  }
}

async function whenIdle({ turns }: AnyLevel): Promise<AnyResult> {
  await turns.take();
  turns.give();
  return ok();
}
