import type { BeginOptions } from "../../transaction/manager.js";
import { type DriverSql, handlerOf } from "./driver.js";
import type { Lease } from "./lease.js";

/** Takes a connection from version 4. It is reserved, as `sql.begin` refuses to commit after any failed query, even an undone one. */
export async function lease4(sql: DriverSql, modes: string, options: BeginOptions): Promise<Lease> {
  const waiting = sql.reserve();
  if (options.cancellable) waiting.signal?.(options.signal);
  const reserved = await waiting;
  const begin = reserved.unsafe(`BEGIN${modes}`);
  return {
    async begin(onLost) {
      await begin;
      const lease = begin.connection?.lease;
      if (!lease) throw new TypeError("postgresManager: this release of postgres.js does not show its connection");
      // The driver then gives each cursor a portal of its own, so that queries can run between its batches.
      lease.kind = "transaction";
      lease.closed.catch(onLost);
    },
    send: handlerOf(reserved),
    expectEnd() {},
    cancel(running) {
      // The driver takes a COPY for over once it has given its stream, and would wait for ever for it to become active.
      if (running.streaming) running.active = true;
      return running.cancel();
    },
    release(doubt) {
      if (doubt) begin.connection?.destroy(doubt);
      reserved.release();
    },
  };
}
