import { invoke } from "../sql/guard.js";
import { callBack, callersContext, isCallback, withTiedCallbacks } from "./callbacks.js";
import { Loan } from "./loan.js";
import type { AmbientDriver, Route } from "./manager.js";
import { callTied, command, isAbandoned, type PromiseConnection, type Rows, type Sender, textOf } from "./mysql-commands.js";
import { eachOf, type Members, overlay } from "./overlay.js";
import type { Place } from "./place.js";

const queries = ["query", "execute"];
const statements = { beginTransaction: "BEGIN", commit: "COMMIT", rollback: "ROLLBACK" };
const otherCommands = ["prepare", "ping", "reset", "changeUser"];

// A runtime without these symbols has no `using`, and mysql2 then has no such methods.
const disposers = () => ["dispose", "asyncDispose"].flatMap((name) => (Reflect.get(Symbol, name) as symbol | undefined) ?? []);

/** What the server answers to a statement about a transaction. */
const okPacket = () => [
  { fieldCount: 0, affectedRows: 0, insertId: 0, info: "", serverStatus: 3, warningStatus: 0, changedRows: 0 },
  undefined,
];

/** Lends the connection of a transaction or a sandbox, as a promise connection that wraps one with callbacks. */
async function lend(place: Place<PromiseConnection>): Promise<PromiseConnection> {
  place.check();
  const loan = new Loan(place, "mysql");
  const sender: Sender = (sql, send) => loan.query(sql, send, okPacket);
  const streams = new Set<Rows>();
  function release() {
    for (const rows of streams) if (isAbandoned(rows)) rows.destroy();
    void loan.rollBack();
  }
  const releasing = eachOf(["release", "destroy", "close", ...disposers()], () => release);

  const promised: Members = {
    ...eachOf(
      queries,
      (method) =>
        (...args: unknown[]) =>
          sender(textOf(args), (client) => invoke(client, method, args)),
    ),
    ...eachOf(
      otherCommands,
      (method) =>
        (...args: unknown[]) =>
          loan.send((client) => invoke(client, method, args)),
    ),
    prepare: async (...args: unknown[]) =>
      prepared(loan, (await loan.send((client) => invoke(client, "prepare", args))) as object, args),
  };
  for (const [method, sql] of Object.entries(statements))
    promised[method] = () => sender(sql, (client) => invoke(client, method, []));

  let core: object | undefined;
  const lent: PromiseConnection = overlay(
    place.client,
    {
      ...promised,
      ...releasing,
      end: () => Promise.resolve(release()),
      get connection() {
        return (core ??= withCallbacks(lent, place.client.connection, sender, releasing, streams));
      },
    },
    true,
  );
  return lent;
}

/** Has a prepared statement run in whichever of the borrower's savepoints is open when it is executed. */
function prepared(loan: Loan<PromiseConnection>, statement: object, [query]: unknown[]): object {
  // mysql2 keeps a connection's prepared statements, so `execute` finds this one again.
  return overlay(statement, { execute: (values: unknown) => loan.send((client) => invoke(client, "execute", [query, values])) });
}

/** Gives the callback API of a lent connection. */
function withCallbacks(lent: PromiseConnection, core: object, sender: Sender, releasing: Members, streams: Set<Rows>): object {
  const through =
    (target: object, method: PropertyKey, spread: (value: unknown) => unknown[]) =>
    (...args: unknown[]) => {
      const callback = args.find(isCallback) ?? (() => {});
      const others = args.filter((argument) => argument !== callback);
      callBack(invoke(target, method, others), callback, spread);
    };
  const results = (value: unknown) => (Array.isArray(value) ? (value as unknown[]) : []);
  const statement = (made: unknown) => [overlay(made as object, { execute: through(made as object, "execute", results) })];
  const members: Members = {
    ...eachOf(
      queries,
      (method) =>
        (...args: unknown[]) =>
          command(sender, core, method, args, streams),
    ),
    ...eachOf([...Object.keys(statements), ...otherCommands, "end"], (method) => through(lent, method, results)),
    ...releasing,
    prepare: through(lent, "prepare", statement),
    promise: () => lent,
  };
  return overlay(core, members, true);
}

/** An ORM keeps what it knows of a connection under its object, so each connection of the pool has one view for good. */
const views = /* @__PURE__ */ new WeakMap<object, object>();

function outsideWithCallbacks(core: object): object {
  let view = views.get(core);
  if (view) return view;
  const tiedCall =
    (method: PropertyKey) =>
    (...args: unknown[]) =>
      callTied(core, method, args);
  view = overlay(core, {
    ...eachOf([...queries, ...Object.keys(statements), ...otherCommands, "end"], tiedCall),
    prepare(query: unknown, callback: unknown) {
      if (!isCallback(callback)) return invoke(core, "prepare", [query]);
      const done = (error: unknown, statement?: object) =>
        callback(
          error,
          statement && overlay(statement, { execute: (...args: unknown[]) => callTied(statement, "execute", args) }),
        );
      return callTied(core, "prepare", [query, done]);
    },
    promise: (...args: unknown[]) => outside(invoke(core, "promise", args) as PromiseConnection),
  });
  views.set(core, view);
  return view;
}

const outside = (connection: PromiseConnection): PromiseConnection =>
  overlay(connection, { connection: outsideWithCallbacks(connection.connection) });

// A view knows whether it is lent or the pool's own.
const releaseConnection = (connection: { release(): void }) => connection.release();

function ambientPool<Pool extends object>(pool: Pool, route: Route<PromiseConnection>): Pool {
  // Every promise pool wraps a callback pool.
  const core = (pool as { pool: object }).pool;
  const inPromisePool =
    (method: PropertyKey) =>
    (...args: unknown[]) => {
      const place = route();
      return place ? place.query((client) => invoke(client, method, args)) : invoke(pool, method, args);
    };
  const inCallbackPool =
    (method: PropertyKey) =>
    (...args: unknown[]) => {
      const place = route();
      return place
        ? command((_, send) => place.query(send), place.client.connection, method, args)
        : callTied(core, method, args);
    };
  const callbackMembers: Members = {
    ...eachOf(queries, inCallbackPool),
    getConnection(callback: (error: unknown, connection?: object) => void) {
      const place = route();
      if (place) return callBack(lend(place), callback as () => void, (lent) => [lent.connection]);
      const done = (error: unknown, connection?: unknown) =>
        callback(error, connection ? outsideWithCallbacks(connection) : undefined);
      return invoke(core, "getConnection", [callersContext()(done)]);
    },
    releaseConnection,
    promise: () => ambient,
    end: (...args: unknown[]) => invoke(core, "end", withTiedCallbacks(args)),
  };
  const ambient: Pool = overlay(pool, {
    ...eachOf(queries, inPromisePool),
    getConnection() {
      const place = route();
      return place ? lend(place) : (invoke(pool, "getConnection", []) as Promise<PromiseConnection>).then(outside);
    },
    releaseConnection,
    pool: core && overlay(core, callbackMembers),
  });
  return ambient;
}

/** Describes the ambient client of a pool from `mysql2/promise`. */
export const mysqlAmbient = <Client extends object, Pool extends object>(pool: Pool): AmbientDriver<Client, Pool> => ({
  dialect: "mysql",
  execute: (client, sql) => invoke(client, "query", [sql]),
  // Every promise connection has `connection`, though not every version declares it.
  ambient: (route) => ambientPool(pool, route as unknown as Route<PromiseConnection>),
});
