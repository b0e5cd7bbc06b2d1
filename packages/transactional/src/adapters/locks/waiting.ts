import { Scope, type Signal, sleep } from "@mon/core/async";
import { busy } from "../../errors.js";
import type { LockRequest } from "./leased-lock.js";

/** How long a server may take over a request that does not wait for anyone. */
export const patience = 5_000;

/** Waits for a server's answer, and fails after `limit` ms or on an abort. What `pending` does after that is dropped. */
export async function answerFrom<T>(
  server: string,
  pending: PromiseLike<T>,
  limit: number | undefined,
  signal?: Signal,
): Promise<T> {
  const scope = new Scope(signal);
  const giveUp = () => scope.abort(new Error(`${server} did not answer within ${limit} ms`));
  const timer = limit === undefined ? undefined : setTimeout(giveUp, limit);
  try {
    return await scope.race(pending);
  } finally {
    clearTimeout(timer);
    scope.close();
  }
}

/** The bounds of the pause between a waiter's tries, which doubles. */
const firstDelay = 4;
const longestDelay = 100;

/** Tries a lock that has no queue until `tryOnce` gives something, or only once if `wait` is 0. */
export async function poll<T>({ wait, signal }: LockRequest, tryOnce: () => Promise<T | false>): Promise<T> {
  const scope = new Scope(signal);
  try {
    for (let delay = firstDelay; ; delay = Math.min(delay * 2, longestDelay)) {
      const taken = await tryOnce();
      if (taken) return taken;
      if (wait === 0) throw busy(0);
      await sleep(delay * (1 - Math.random() / 2), scope);
    }
  } finally {
    scope.close();
  }
}
