import { type AnyResult, type AnyScope, type Progress, reportCleanup, settle, whenAborted } from "@mon/core/async";
import { CommitUnknownError } from "../errors.js";
import type { AnyAttempt } from "../protocol.js";

/** How long a COMMIT may stay silent after an abort. */
export const commitPatience = 5_000;
/** How long any other statement of mon's may. Its caller loses nothing by not waiting. */
export const rollbackPatience = 1_000;

/** Waits for an answer, and gives `undefined` once `patience` has passed since `scope` aborted, or without a scope since now. */
export function answerWithin(patience: number, sent: Progress, scope?: AnyScope): AnyResult | Promise<AnyResult | undefined> {
  if (!(sent instanceof Promise)) return sent;
  return new Promise((resolve) => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    function countDown(): undefined {
      timer = setTimeout(() => resolve(undefined), patience);
    }
    const stopListening = scope ? whenAborted(scope, countDown) : countDown();
    void sent.then((answer) => {
      stopListening?.();
      clearTimeout(timer);
      resolve(answer);
    });
  });
}

/** Drops a connection that has gone silent. It gives an error only if that shows the transaction to have ended outside mon. */
export async function dropConnection({ job, root }: AnyAttempt): Promise<AnyResult | undefined> {
  const dropped = await settle("dropConnection", () => job.manager.dropConnection?.(root.client), job.options);
  if (dropped.ok) return undefined;
  if (dropped.error instanceof CommitUnknownError) return dropped;
  reportCleanup(job.options, dropped.error);
  return undefined;
}
