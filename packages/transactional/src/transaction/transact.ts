import type { AnyResult } from "@mon/core/async";
import { CommitUnknownError, PropagationError } from "../errors.js";
import { failure } from "../outcome.js";
import { frameOf } from "../surroundings.js";
import { Attempt } from "./attempt.js";
import { runInner } from "./inner.js";
import type { Job } from "./job.js";

/** Runs a job as its propagation says: in the transaction around it, or in one of its own. It never rejects. */
export async function transact(job: Job): Promise<AnyResult> {
  try {
    const { propagation } = job.settings;
    const level = frameOf(job.identity, job.around)?.level;
    if (level && propagation !== "new") return await runInner(job, level);
    if (propagation === "mandatory")
      throw new PropagationError('propagation "mandatory" needs a running transaction, and there is none');
    if (level?.open && job.manager.exclusive) {
      throw new PropagationError('propagation "new" needs a second connection, and this database has one. Use "savepoint"');
    }
    return await runAttempts(job);
  } catch (thrown) {
    return failure(thrown);
  } finally {
    job.close();
  }
}

async function runAttempts(job: Job): Promise<AnyResult> {
  const { retry } = job.settings;
  for (let number = 1; ; number++) {
    const attempt = new Attempt(job, number);
    const result = await attempt.run();
    if (result.ok || !retry || job.scope.aborted || result.error instanceof CommitUnknownError) return result;
    attempt.note(result.error);
    if (!(await retry(result.error, number, job.scope, (matched) => matched || attempt.conflict !== undefined))) return result;
  }
}
