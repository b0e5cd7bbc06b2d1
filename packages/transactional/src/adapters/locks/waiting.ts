import { Scope, type Signal } from "@mon/core/async";
import type { WaitOptions } from "../../outcome.js";

/** How long a server may take over a request that does not wait for anyone. */
export const patience = 5_000;

/** Gives the signal of a wait, unless nothing can cut it short. */
export const signalOf = (options: WaitOptions): Signal | undefined => (options.cancellable ? options.signal : undefined);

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

/** Waits for some milliseconds, and fails on an abort. */
export async function pause(milliseconds: number, signal?: Signal): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const scope = new Scope(signal);
  try {
    await scope.race(new Promise((resolve) => (timer = setTimeout(resolve, milliseconds))));
  } finally {
    clearTimeout(timer);
    scope.close();
  }
}
