import { error } from "@mon/core";
import { type AnyResult, reportCleanup, type Scope } from "@mon/core/async";
import { CommitUnknownError, PropagationError, rolledBack, RolledBackError } from "../errors.js";
import { cleanUp, failure, settle } from "../outcome.js";
import type { Job } from "./job.js";
import { Level } from "./level.js";
import { isStronger } from "./options.js";

/** Runs a job inside a transaction that is already running: joined to `level`, or in a savepoint of it. */
export async function runInner(job: Job, level: Level): Promise<AnyResult> {
  level.check();
  const { isolation, propagation } = job.settings;
  const running = level.attempt.job.settings.isolation ?? "read committed";
  if (isolation && isStronger(isolation, running)) {
    throw new PropagationError(
      `An inner transaction asks for ${isolation}, but the running one is ${running}. Set it on the outermost`,
    );
  }

  // The job ends with the level as well as by its own signal and timeout.
  const link = level.innerScope();
  link.onAbort = (reason) => job.scope.abort(reason);
  level.inner.add();
  try {
    const result = await (propagation === "savepoint" ? inSavepoint(job, level) : joined(job, level));
    if (!result.ok) level.attempt.note(result.error);
    return result;
  } finally {
    link.close();
    level.inner.remove();
  }
}

/** Turns a success into the error of a job that is aborted or late. */
function confirmed(job: Job, result: AnyResult): AnyResult {
  return result.thenWith(() => () => job.confirm());
}

async function joined(job: Job, level: Level): Promise<AnyResult> {
  const result = confirmed(job, await level.run(job, job.scope));
  if (result.ok) return result;
  level.doom ??= rolledBack("an inner transaction that had joined it failed", result.error);
  const { root, job: outermost } = level.attempt;
  if (job.scope.aborted && level.open) void cleanUp(() => outermost.manager.interrupt?.(root.client), job.options);
  return result;
}

async function inSavepoint(job: Job, parent: Level): Promise<AnyResult> {
  const { attempt } = parent;
  const { manager } = attempt.job;
  if (!manager.savepoint || !manager.rollbackToSavepoint) {
    throw new PropagationError('propagation "savepoint" needs a manager with savepoint and rollbackToSavepoint methods');
  }
  const refusal = await parent.turns.take(job.scope);
  if (refusal) return refusal;

  const level = (parent.savepoint = new Level(attempt, job.scope, parent));
  const name = `mon_${++attempt.savepoints}`;
  // A savepoint that is itself aborted must still be ended, so only the parent's abort cuts these statements short.
  const ending = parent.innerScope();
  const send = async (method: "savepoint" | "releaseSavepoint" | "rollbackToSavepoint", scope: Scope) => {
    if (scope.aborted) return error(scope.aborted);
    return scope.race(settle(() => manager[method]?.(attempt.root.client, name), job.options)).catch(failure);
  };

  try {
    const set = await send("savepoint", job.scope);
    if (!set.ok) return set;
    level.client = manager.withGate ? manager.withGate(attempt.root.client, level) : parent.client;
    const verdict = confirmed(job, await level.finish(await level.run(job, job.scope)));
    const result = verdict.ok ? (await send("releaseSavepoint", ending)).flatMap(() => verdict) : verdict;
    if (result.ok) return result;

    level.undo();
    const undone = await send("rollbackToSavepoint", ending);
    if (undone.ok) {
      if (level.coversOuterWrite)
        attempt.root.doom ??= rolledBack("a savepoint's rollback took a write made outside it", result.error);
      return result;
    }
    const cause = undone.error;
    const explained = cause instanceof RolledBackError || cause instanceof CommitUnknownError;
    attempt.root.doom ??= explained ? cause : rolledBack("a savepoint could not be rolled back", result.error);
    if (!explained && !ending.aborted) reportCleanup(job.options, cause);
    return cause instanceof CommitUnknownError ? undone : result;
  } finally {
    ending.close();
    parent.savepoint = undefined;
    parent.turns.give();
  }
}
