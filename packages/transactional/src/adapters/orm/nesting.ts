import { isThenable } from "@mon/core";
import type { Checkpoint } from "./checkpoint.js";

/** The callback of a nested transaction of the ORM's own. */
export type Work = (client: unknown) => unknown;

/**
 * Runs a nested transaction of the ORM's own. If the work around it fails first, so does its callback, and the ORM undoes it while
 * it still has the connection. Later on, Drizzle would do that on someone else's, and TypeORM would never end the outer one.
 */
export function nest(work: Work, start: (work: Work) => unknown, checkpoint: Checkpoint): Promise<unknown> {
  let cut!: (reason: Error) => void;
  const whenCut = new Promise<never>((_, reject) => (cut = reject));
  let stopWaiting!: (reason: unknown) => void;
  /** What the callback failed with after the transaction was over, which the ORM's failed rollback would hide. */
  let first: { error: unknown } | undefined;

  const guarded: Work = (client) => {
    const refusal = checkpoint.refusal();
    if (refusal) return Promise.reject(refusal);
    const outcome = work(client);
    if (!isThenable(outcome)) {
      // Knex leaves a callback that gives no promise to end its transaction by itself, which it may never do.
      whenCut.catch(stopWaiting);
      return outcome;
    }
    return Promise.race([outcome, whenCut]).catch((error: unknown) => {
      if (checkpoint.refusal()) first = { error };
      throw error;
    });
  };
  whenCut.catch(() => {});

  const nested = new Promise((resolve, reject) => {
    stopWaiting = reject;
    Promise.resolve(start(guarded)).then(resolve, (error: unknown) => reject(first ? first.error : error));
  });
  return checkpoint.follow(nested, { serial: true, cut });
}
