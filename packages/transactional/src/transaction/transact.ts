import {
  type AnyResult,
  type DoubtListener,
  doubtsIn,
  type ExecuteOptions,
  failure,
  type Loadable,
  reportDoubts,
  type Retry,
} from "@mon/core/async";
import { PropagationError } from "../errors.js";
import { frameOf } from "../surroundings.js";
import { subscribedChannel } from "../tracing.js";
import { Attempt } from "./attempt.js";
import { runInner } from "./inner.js";
import { Job } from "./job.js";
import type { TransactionManager } from "./manager.js";
import type { Settings } from "./options.js";

const channel = /* @__PURE__ */ subscribedChannel("mon:transaction");

/** Executes a recipe in a transaction, and publishes that if anyone listens. It never rejects. */
export function executeTransaction(
  recipe: Loadable,
  manager: TransactionManager<unknown>,
  settings: Settings,
  options: ExecuteOptions | undefined,
): Promise<AnyResult> {
  const job = new Job(recipe, manager, settings, options);
  const tracing = channel();
  if (!tracing) return transact(job, options);

  const { isolation, readOnly, propagation } = settings;
  const message = { isolation, readOnly, propagation, attempts: 0 };
  return tracing.tracePromise(async () => {
    const result = await transact(job, options);
    message.attempts = job.attempts;
    return result;
  }, message);
}

async function transact(job: Job, options: ExecuteOptions | undefined): Promise<AnyResult> {
  let result: AnyResult;
  try {
    result = await start(job, options);
  } catch (thrown) {
    result = failure(thrown);
  }
  job.close();
  if (!result.ok) reportDoubts(doubtsIn(result.error), options);
  return result;
}

/** Runs a job as its propagation says: in the transaction around it, or in one of its own. */
function start(job: Job, options: ExecuteOptions | undefined): Promise<AnyResult> {
  const { propagation, retry } = job.settings;
  const level = frameOf(job.identity, job.around)?.level;
  if (level && propagation !== "new") return runInner(job, level);
  if (propagation === "mandatory") {
    throw new PropagationError('propagation "mandatory" needs a running transaction, and there is none');
  }
  if (level?.open && job.manager.exclusive) {
    throw new PropagationError('propagation "new" needs a second connection, and this database has one. Use "savepoint"');
  }
  if (!retry) return job.inside(() => new Attempt(job).run());
  return runAttempts(job, retry, options);
}

function runAttempts(job: Job, retry: Retry, options: ExecuteOptions | undefined): Promise<AnyResult> {
  async function attemptOnce(onDoubt: DoubtListener) {
    job.listenForDoubts(onDoubt);
    const attempt = new Attempt(job);
    const result = await job.inside(() => attempt.run());
    if (result.ok || attempt.isUnknown || job.scope.aborted) return { result, wants: undefined };
    attempt.note(result.error);
    return { result, wants: (matched: boolean | undefined) => matched || attempt.hasConflict };
  }
  return retry.run({ scope: job.scope, options, attempt: attemptOnce, onDoubt: (doubt) => reportDoubts([doubt], options) });
}
