import { isCallback } from "../ambient/callbacks.js";
import { eachOf } from "../ambient/overlay.js";
import { invoke } from "../sql/guard.js";
import type { DriverSql } from "./driver.js";
import { standIn, type Way } from "./stand-in.js";

const toTheDriver: Way = { forQuery: () => () => undefined, isRouted: () => false };

/** Gives a view of a connection that was taken outside a transaction. It stays outside, and calls back in its caller's context. */
function outside(own: DriverSql, close: object): DriverSql {
  const nestingMethods = ["begin", "savepoint"].filter((method) => method in own);
  const members = eachOf(
    nestingMethods,
    (method) =>
      (...args: unknown[]) =>
        callOutside(own, method, args, close),
  );
  return standIn(own, toTheDriver, members, close);
}

/** Calls a method of the driver's own, and has any connection that it hands over be such a view. */
export function callOutside(sql: DriverSql, method: PropertyKey, args: unknown[], close = sql.CLOSE): unknown {
  if (method === "reserve") return reserve(sql);
  const withView = (work: unknown) => (isCallback(work) ? (scoped: DriverSql) => work(outside(scoped, close)) : work);
  return invoke(sql, method, args.map(withView));
}

function reserve(sql: DriverSql): Promise<DriverSql> {
  const waiting = sql.reserve();
  const reserved = waiting.then((own) => outside(own, sql.CLOSE));
  if (!waiting.signal) return reserved;
  // Version 4 has these for leaving the pool's queue.
  return Object.assign(reserved, {
    cancel: () => invoke(waiting, "cancel", []),
    signal: (signal: unknown) => (waiting.signal?.(signal), reserved),
  });
}
