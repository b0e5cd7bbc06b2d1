import type { QueryGate } from "../../transaction/manager.js";
import type { Link } from "../sql/connection.js";
import { invoke } from "../sql/guard.js";
import { readSql } from "../sql/statements.js";
import { internalsOf, isQueryTimeout, type PgClient, type Wire } from "./driver.js";
import { type Done, Submission, type Submittable } from "./submission.js";
import type { PgWatcher } from "./watcher.js";

/** The way from one view of a client to the server. */
interface Route {
  readonly client: PgClient;
  readonly watcher: PgWatcher;
  readonly gate: QueryGate;
  readonly link: Link;
}

/** The first argument of `query`, where it is not the text. */
interface Config {
  readonly text?: unknown;
  readonly name?: string;
  readonly rows?: unknown;
  callback?: Done | undefined;
  readonly submit?: unknown;
}

/** Takes every form of pg's `query` through the session, and answers as pg does. */
export function routeQuery(route: Route, args: unknown[]): unknown {
  // pg itself refuses whatever else it is given.
  const first = args[0] as string | Config | undefined;
  const config = typeof first === "string" ? undefined : first;
  const callback = (args.find((arg) => typeof arg === "function") as Done | undefined) ?? config?.callback;
  if (typeof config?.submit === "function") {
    // pg would set it too, but not on one that is refused before it gets there.
    if (callback) config.callback ??= callback;
    return submit(route, config as Submittable, args);
  }

  if (!callback) return ask(route, config, args);
  const promised = [config?.callback ? withoutCallback(config) : first, ...args.slice(1).filter((arg) => arg !== callback)];
  ask(route, config, promised).then(
    (result) => queueMicrotask(() => callback(null, result)),
    (error: unknown) => queueMicrotask(() => callback(error)),
  );
  return undefined;
}

// A config can be an instance whose text is a getter.
const withoutCallback = (config: Config): Config =>
  Object.assign(Object.create(Object.getPrototypeOf(config) as object | null) as Config, config, { callback: undefined });

function ask({ client, gate, link }: Route, config: Config | undefined, args: unknown[]): Promise<unknown> {
  const { connection: wire, pipeline } = internalsOf(client);
  const text = config ? (config.text ?? (config.name && wire?.parsedStatements?.[config.name])) : args[0];
  const sql = typeof text === "string" ? text : undefined;
  const reading = readSql(sql, "postgres");
  const send = () => invoke(client, "query", args);
  if (config?.rows && wire) return link.query(gate, { sql, reading, send: () => withSync(wire, send) });
  return link.query(gate, { sql, reading, sharesTurn: !!pipeline && !!wire && reading.plain, send });
}

/** Runs a cursor, a stream or a `pg.Query`, which has the connection until the server is ready again. */
function submit({ client, watcher, gate, link }: Route, submittable: Submittable, args: unknown[]): unknown {
  const wire = internalsOf(client).connection;
  const submission = new Submission(submittable, wire);
  const { text } = submittable.cursor ?? submittable;
  const sql = typeof text === "string" ? text : undefined;
  const start = () => submission.start(() => invoke(client, "query", args), watcher);
  link
    .query(gate, {
      sql,
      reading: readSql(sql, "postgres"),
      send: submittable.rows && wire ? () => withSync(wire, start) : start,
      fail: (reason) => submission.fail(reason),
    })
    .catch((error: unknown) => submission.refuse(error));
  return submittable;
}

/**
 * Runs a query that has `rows`. pg sends its Sync only once it has completed, and after an error the server ignores everything
 * until it gets one. A second would be answered too, so this notes whether pg has sent its own.
 */
async function withSync(wire: Wire, run: () => unknown): Promise<unknown> {
  const sync = wire.sync.bind(wire);
  const supply = () => wire.sync();
  const restore = () => {
    Reflect.deleteProperty(wire, "sync");
    wire.removeListener("errorMessage", supply);
  };
  wire.on("errorMessage", supply);
  wire.sync = () => {
    restore();
    sync();
  };
  try {
    const answer = await run();
    // pg sends no Sync for a `pg.Query` that it refuses.
    restore();
    return answer;
  } catch (error) {
    // After a timeout the server is still at the query, and the error of its cancellation is yet to come.
    if (!isQueryTimeout(error)) restore();
    throw error;
  }
}
