import { withTiedCallbacks } from "../ambient/callbacks.js";
import type { Route } from "../ambient/manager.js";
import { eachOf } from "../ambient/overlay.js";
import { invoke } from "../sql/guard.js";
import type { DriverSql } from "./driver.js";
import type { Dispatch } from "./held-query.js";
import { nesting } from "./nesting.js";
import { callOutside } from "./outside.js";
import { sendThrough, standIn } from "./stand-in.js";

/** Gives the ambient client of an `sql`. */
export function ambientSql(sql: DriverSql, route: Route<object>): DriverSql {
  function forQuery(): Dispatch {
    // A query is lazy. One that is made in a transaction and started outside any must not fall back to the pool.
    const madeIn = route();
    return (held) => (route() ?? madeIn)?.query(sendThrough(held));
  }
  const routed =
    (method: PropertyKey) =>
    (...args: unknown[]) => {
      const place = route();
      return place
        ? invoke(
            nesting(sql, () => place),
            method,
            args,
          )
        : callOutside(sql, method, args);
    };
  const tied =
    (method: PropertyKey) =>
    (...args: unknown[]) =>
      invoke(sql, method, withTiedCallbacks(args));
  const members = { ...eachOf(["begin", "reserve", "largeObject"], routed), ...eachOf(["listen", "subscribe"], tied) };
  return standIn(sql, { forQuery, isRouted: () => !!route() }, members);
}
