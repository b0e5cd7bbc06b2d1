import { error, ok } from "@mon/core";
import { type AnyResult, failure, Recipe } from "@mon/core/async";
import { rolledBack } from "../errors.js";
import type { AnyLevel, Frame } from "../protocol.js";
import { surroundings } from "../surroundings.js";
import { runInner } from "./inner.js";
import { Job } from "./job.js";
import { doom } from "./level.js";
import type { TransactionManager } from "./manager.js";
import { type Isolation, settingsOf } from "./options.js";

/** A savepoint that stays open until it is told how to end, which is what an ORM's own transaction becomes inside mon's. */
export interface ParkedSavepoint {
  /** Its `tx.client` sends queries as the savepoint's own. */
  readonly frame: Frame;
  /** Keeps its work. It rejects if the savepoint failed instead, and a failure that shows only later is its owner's. */
  release(): Promise<void>;
  /** Undoes its work. It never rejects: if that fails, the whole transaction does. */
  rollBack(): Promise<void>;
}

/** Sets a savepoint in the transaction of `frame`. It rejects if that has ended, or has less isolation than is asked for. */
export function parkSavepoint(
  manager: TransactionManager<unknown>,
  frame: Frame,
  { isolation }: { readonly isolation?: Isolation | undefined } = {},
): Promise<ParkedSavepoint> {
  return new Promise((resolve, reject) => {
    let end: (result: AnyResult) => void;
    const told = new Promise<AnyResult>((tell) => (end = tell));

    async function release({ inner }: AnyLevel): Promise<void> {
      end(ok());
      // Another transaction of the ORM's may be open in this one, and be ended only once this commit is answered.
      if (inner.count > 0) return void answerFor(ended, frame.level);
      const result = await ended;
      if (!result.ok) throw result.error;
    }

    async function rollBack(): Promise<void> {
      end(error(new Error("The ORM rolled its transaction back")));
      await ended;
    }

    const park = new Recipe((_, run) => {
      // A step runs inside the frame of its own level.
      const own = surroundings(run.options).frame as Frame;
      resolve({ frame: own, release: () => release(own.level), rollBack });
      return run.scope.race(told);
    });
    const { onCleanupError } = frame.level.attempt.job.options ?? {};
    const settings = settingsOf({ isolation, propagation: "savepoint" });
    const job = new Job(park, manager, settings, { onCleanupError }, { frame, leases: surroundings().leases });
    const ended = runInner(job, frame.level, true)
      .catch(failure)
      .finally(() => job.close());
    void ended.then((result) => result.ok || reject(result.error));
  });
}

/** Has `owner` wait for a savepoint whose ORM takes it for committed, and fail if that does. */
async function answerFor(ended: Promise<AnyResult>, owner: AnyLevel): Promise<void> {
  owner.inner.add();
  const result = await ended;
  if (!result.ok) doom(owner, rolledBack("an ORM's transaction failed after its commit", result.error));
  owner.inner.remove();
}
