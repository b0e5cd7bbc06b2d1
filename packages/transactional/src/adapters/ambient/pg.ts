import { messageHandlers, type PgClient } from "../pg/driver.js";
import type { Control } from "../sql/control.js";
import { invoke } from "../sql/guard.js";
import { type Callback, callBack, callersContext, isCallback, tieMethods, withTiedCallbacks } from "./callbacks.js";
import { Loan } from "./loan.js";
import type { AmbientDriver, Route } from "./manager.js";
import { overlay } from "./overlay.js";
import type { Place } from "./place.js";

/** The first argument of `query`, where it is not the text: a config, or a cursor or stream that has `submit`. */
interface QueryObject {
  text?: unknown;
  callback?: Callback | undefined;
  submit?: unknown;
  handleError(error: unknown, connection: unknown): void;
}

/** Sends a query with this text, through `send`. */
type Sender = (sql: unknown, send: (client: PgClient) => unknown) => unknown;

/** The methods through which pg drives a cursor, a stream or a COPY, and from which their callbacks and events come. */
const handlers = /* @__PURE__ */ messageHandlers.concat("handleError");

const objectIn = ([first]: unknown[]) => (typeof first === "object" ? (first as QueryObject | null) : undefined);

/** Gives the arguments of `query`, with whatever pg will call back tied to the caller's async context. */
function tied(args: unknown[]): unknown[] {
  const object = objectIn(args);
  if (isCallback(object?.submit)) tieMethods(object, handlers);
  else if (isCallback(object?.callback))
    return withTiedCallbacks([{ ...object, callback: callersContext()(object.callback) }, ...args.slice(1)]);
  return withTiedCallbacks(args);
}

/** Is `query` in all its forms: with a promise, with a callback, and with a cursor or stream. */
function query(sender: Sender, args: unknown[]): unknown {
  const object = objectIn(args);
  const callback = args.find(isCallback) ?? object?.callback;
  if (isCallback(object?.submit)) {
    // pg would set it too, but not on one that is refused before it gets there.
    if (callback) object.callback ??= callback;
    tieMethods(object, handlers);
    let handedOver = false;
    const sending = sender(undefined, (client) => {
      handedOver = true;
      invoke(client, "query", args);
    });
    // Once the transaction's client has it, that tells it of its errors.
    Promise.resolve(sending).catch((error: unknown) => handedOver || object.handleError(error, undefined));
    return object;
  }

  const sql = object ? object.text : args[0];
  if (!callback) return sender(sql, (client) => invoke(client, "query", args));
  const promised = args.filter((argument) => argument !== callback);
  if (object?.callback) promised[0] = { ...object, callback: undefined };
  callBack(
    sender(sql, (client) => invoke(client, "query", promised)),
    callback,
    (result) => [result],
  );
  return undefined;
}

function resultOf({ kind }: Control): object {
  const command = kind === "rollback to" ? "ROLLBACK" : kind.toUpperCase();
  return { command, rowCount: null, oid: null, rows: [], fields: [] };
}

async function lend(place: Place<PgClient>): Promise<PgClient> {
  place.check();
  const loan = new Loan(place, "postgres");
  const sender: Sender = (sql, send) => loan.query(sql, send, resultOf);
  const release = () => void loan.rollBack();
  function end(callback?: unknown) {
    release();
    return isCallback(callback) ? queueMicrotask(callback) : Promise.resolve();
  }
  const { client } = place;
  function on(event: string, listener: unknown) {
    listenBesideOthers(client, event, listener);
    return lent;
  }
  const lent: PgClient = overlay(client, { query: (...args: unknown[]) => query(sender, args), release, end, on }, true);
  return lent;
}

/** Each borrower listens as if it had the client to itself, and Node would warn of a leak from the eleventh. */
function listenBesideOthers(client: PgClient, event: string, listener: unknown): void {
  const limit = Number(invoke(client, "getMaxListeners", []));
  if (limit > 0 && Number(invoke(client, "listenerCount", [event])) >= limit) invoke(client, "setMaxListeners", [limit + 1]);
  invoke(client, "on", [event, listener]);
}

/** An ORM keeps what it knows of a connection under its object, so each client of the pool has one view for good. */
const views = /* @__PURE__ */ new WeakMap<PgClient, PgClient>();

function outside(client: PgClient): PgClient {
  let view = views.get(client);
  if (!view) {
    view = overlay(client, {
      query: (...args: unknown[]) => invoke(client, "query", tied(args)),
      end: (...args: unknown[]) => invoke(client, "end", withTiedCallbacks(args)),
    });
    views.set(client, view);
  }
  return view;
}

function ambientPool<Pool extends object>(pool: Pool, route: Route<PgClient>): Pool {
  return overlay(pool, {
    query(...args: unknown[]) {
      const place = route();
      return place ? query((_, send) => place.query(send), args) : invoke(pool, "query", tied(args));
    },
    connect(callback?: unknown) {
      const place = route();
      if (!isCallback(callback)) return place ? lend(place) : (invoke(pool, "connect", []) as Promise<PgClient>).then(outside);
      const done = callersContext()(callback);
      // The pool's own callback leaves no gap in which the client has no error listener.
      if (!place)
        return invoke(pool, "connect", [
          (error: unknown, client?: PgClient, release?: unknown) => done(error, client && outside(client), release),
        ]);
      lend(place).then(
        (client) => queueMicrotask(() => done(undefined, client, () => client.release())),
        (error: unknown) => queueMicrotask(() => done(error, undefined, () => {})),
      );
      return undefined;
    },
    end: (...args: unknown[]) => invoke(pool, "end", withTiedCallbacks(args)),
  });
}

/** Describes the ambient client of a pg pool. */
export const pgAmbient = <Client extends PgClient, Pool extends object>(pool: Pool): AmbientDriver<Client, Pool> => ({
  dialect: "postgres",
  execute: (client, sql) => client.query(sql),
  ambient: (route) => ambientPool(pool, route),
});
