import type { Failure } from "../sql/connection.js";
import type { OnBatch } from "./driver.js";

/**
 * Turns a cursor with a callback into an async iterable. Version 3's own ends as if whole when its query fails between two
 * batches, and both versions' replace the members through which mon hears the answer.
 */
export async function* batchesOf(run: (onBatch: OnBatch) => PromiseLike<unknown>, close: object): AsyncGenerator<unknown, void> {
  const arrived: { rows: unknown; resume(answer?: object): void }[] = [];
  const cursor: { isOver: boolean; failure?: Failure; wake?(): void } = { isOver: false };
  const onBatch = (rows: unknown) =>
    new Promise((resume) => {
      arrived.push({ rows, resume });
      cursor.wake?.();
    });
  function end(failure?: Failure) {
    Object.assign(cursor, { isOver: true, failure });
    cursor.wake?.();
  }
  run(onBatch).then(
    () => end(),
    (error: unknown) => end({ error }),
  );

  try {
    while (!cursor.failure) {
      const [batch] = arrived;
      if (batch) {
        yield batch.rows;
        arrived.shift()?.resume();
      } else if (cursor.isOver) return;
      else await new Promise<void>((wake) => (cursor.wake = wake));
    }
    throw cursor.failure.error;
  } finally {
    arrived[0]?.resume(close);
  }
}
