import { builtinModule } from "../../builtin.js";
import { type Members, overlay } from "../ambient/overlay.js";
import { invoke } from "../sql/guard.js";
import { type DriverQuery, type DriverSql, isQuery } from "./driver.js";
import { type Dispatch, HeldQuery } from "./held-query.js";

type Files = { readFile(path: unknown, encoding: "utf8"): Promise<string> };

/** Has a query from `sql.file` read its text first. The driver's own reading would hand it to the pool. */
const afterReading =
  (path: unknown, dispatch: Dispatch, isRouted: () => boolean): Dispatch =>
  (held) => {
    if (!isRouted()) return undefined;
    const files = builtinModule<Files>("node:fs/promises");
    if (!files) throw new TypeError("sql.file cannot run in a transaction here, as the runtime has no node:fs");
    return files.readFile(path, "utf8").then((text) => {
      held.query.strings = [text];
      return dispatch(held);
    });
  };

/** Where the queries of a stand-in go. */
export interface Way {
  /** Is called as a query is made, and gives what is to take it when it is started. */
  forQuery(): Dispatch;
  /** Tells whether a query that is started now would be taken from the pool. Without it, all are. */
  isRouted?(): boolean;
}

/** Gives an `sql` whose queries go `way`, and which has these `members`. The rest is the driver's. Only the pool's has `CLOSE`. */
export function standIn(sql: DriverSql, way: Way, members: Members, close = sql.CLOSE): DriverSql {
  const hold = (made: unknown, dispatch = way.forQuery()) => (isQuery(made) ? new HeldQuery(made, dispatch, close).query : made);
  const unsafe = (...args: unknown[]) => hold(invoke(sql, "unsafe", args)) as DriverQuery;
  const queries = overlay(sql, {
    unsafe,
    batch: (...args: unknown[]) => hold(invoke(sql, "batch", args)),
    file: (...args: unknown[]) =>
      hold(
        invoke(sql, "file", args),
        afterReading(args[0], way.forQuery(), () => way.isRouted?.() ?? true),
      ),
    notify: async (channel: unknown, payload: unknown) => await unsafe("select pg_notify($1, $2)", [channel, String(payload)]),
  });
  return new Proxy(queries, {
    apply: (_, __, args: unknown[]) => hold(sql(...args)),
    get: (_, key) => (Object.hasOwn(members, key) ? members[key] : (Reflect.get(queries, key) as unknown)),
    has: (_, key) => Object.hasOwn(members, key) || key in sql,
    set: (_, key, value) => Reflect.set(Object.hasOwn(members, key) ? members : queries, key, value),
  });
}

/** The key under which a `tx.client` keeps its `Dispatch`, for the ambient client of any copy of this package. */
export const dispatchKey = /* @__PURE__ */ Symbol.for("mon.transactional.dispatch");

/** Sends a query on a transaction's client. */
export const sendThrough =
  (held: HeldQuery) =>
  (client: object): unknown =>
    invoke(client, dispatchKey, [held]);
