import { type AnyResult, whenAborted } from "@mon/core/async";
import { PropagationError, rolledBack } from "../errors.js";
import { cleanUp } from "../outcome.js";
import type { AnyLevel } from "../protocol.js";
import type { Job } from "./job.js";
import { doom } from "./level.js";
import { isStronger } from "./options.js";
import { hostOf, inSavepoint } from "./savepoint.js";

/** Runs a job inside a transaction that is already running: joined to `owner`, or in a savepoint of it, which may be `parked`. */
export async function runInner(job: Job, owner: AnyLevel, parked = false): Promise<AnyResult> {
  owner.check();
  checkIsolation(job, owner);
  const isSavepoint = job.settings.propagation === "savepoint";
  const host = isSavepoint ? hostOf(owner, parked) : owner;

  // The job ends with the level as well as by its own signal and timeout.
  const stopFollowing = whenAborted(host.scope, () => job.scope.abort(host.scope.aborted));
  host.inner.add();
  job.countAttempt();
  try {
    const result = await (isSavepoint ? inSavepoint(job, { owner, host, parked }) : joined(job, owner));
    if (!result.ok) owner.attempt.note(result.error);
    return result;
  } finally {
    stopFollowing();
    host.inner.remove();
  }
}

function checkIsolation(job: Job, level: AnyLevel): void {
  const wanted = job.settings.isolation;
  const running = level.attempt.job.settings.isolation ?? "read committed";
  if (!wanted || !isStronger(wanted, running)) return;
  throw new PropagationError(
    `An inner transaction asks for ${wanted}, but the running one is ${running}. Set it on the outermost`,
  );
}

async function joined(job: Job, level: AnyLevel): Promise<AnyResult> {
  const result = job.confirmed(await level.run(job, job.scope));
  if (result.ok) return result;
  doom(level, rolledBack("an inner transaction that had joined it failed", result.error));
  if (job.scope.aborted && level.open) {
    const { root, job: outermost } = level.attempt;
    void cleanUp("interrupt", () => outermost.manager.interrupt?.(root.client), job.options);
  }
  return result;
}
