import { invoke } from "../sql/guard.js";
import { type Callback, callBack, isCallback, tieMethods, withTiedCallbacks } from "./callbacks.js";

/** A connection of `mysql2/promise`, which wraps one that takes callbacks. */
export interface PromiseConnection {
  readonly connection: object;
}

/** Sends a query with this text, through `send`. */
export type Sender = (sql: unknown, send: (client: PromiseConnection) => unknown) => unknown;

/** What the callback API's `query` and `execute` return. With no callback, it tells of the rows by events. */
interface Command {
  readonly _queryOptions?: object;
  readonly onResult?: Callback;
  /** The connection that its stream pauses and resumes. */
  _connection?: unknown;
  on(event: string, listener: Callback): unknown;
  emit(event: string, ...args: unknown[]): unknown;
  listenerCount(event: string): number;
  stream(...args: unknown[]): Rows;
}

/** The stream of a command's rows. */
export interface Rows {
  readonly readableFlowing: boolean | null;
  on(event: "error" | "close", listener: () => void): unknown;
  listenerCount(event: string): number;
  destroy(): unknown;
}

/** Tells a stream that its reader has paused and left, as Drizzle's `iterator` does on a `break`. It would hold up COMMIT for ever. */
export const isAbandoned = (rows: Rows): boolean =>
  rows.readableFlowing === false && rows.listenerCount("data") + rows.listenerCount("readable") === 0;

/** Gives the SQL of a call of `query` or `execute`. */
export const textOf = ([first]: unknown[]): unknown =>
  typeof first === "object" ? (first as { sql?: unknown } | null)?.sql : first;

/** Calls a method of the callback API itself, with its callback or its events tied to the caller's async context. */
export function callTied(target: object, method: PropertyKey, args: unknown[]): unknown {
  const command = invoke(target, method, withTiedCallbacks(args));
  if (command && !args.some(isCallback)) tieMethods(command, ["emit"]);
  return command;
}

/**
 * Is the callback API's `query` or `execute`, in a transaction. The query may have to wait for its turn, so the command that is
 * returned at once is a stand-in, which repeats the events of the real one. Its streams are in `open` until they close.
 */
export function command(sender: Sender, core: object, method: PropertyKey, given: unknown[], open?: Set<Rows>): object {
  // `createQuery` makes a command, and `query` takes one in place of its arguments.
  const made = (given[0] as Command | null)?._queryOptions ? (given[0] as Command) : undefined;
  const callback = made ? made.onResult : given.find(isCallback);
  const args = made ? [made._queryOptions] : given.filter((argument) => argument !== callback);
  const standIn = made ?? (invoke(core.constructor, "createQuery", [args[0], args[1], undefined, {}]) as Command);

  if (callback) {
    const answer = sender(textOf(args), (client) => invoke(client, method, args));
    callBack(answer, endingAfter(callback, standIn), (result) => result as unknown[]);
    return standIn;
  }

  const ended = (error?: unknown) => {
    if (error && standIn.listenerCount("error") > 0) standIn.emit("error", error);
    standIn.emit("end");
  };
  const answer = sender(textOf(args), (client) => repeat(invoke(client.connection, method, args) as Command, standIn));
  callBack(answer, ended, () => []);
  tieMethods(standIn, ["emit"]);
  const stream = standIn.stream.bind(standIn);
  // A stream that was left open fails with its transaction, when nobody may be listening any more.
  standIn.stream = (...options) => {
    const rows = stream(...options);
    rows.on("error", () => {});
    rows.on("close", () => open?.delete(rows));
    open?.add(rows);
    return rows;
  };
  return standIn;
}

function endingAfter(callback: Callback, standIn: Command): Callback {
  return (...args) => {
    callback.apply(standIn, args);
    standIn.emit("end");
  };
}

/** Repeats the rows of `real` on its stand-in, and settles when it is over. */
function repeat(real: Command, standIn: Command): Promise<void> {
  Object.defineProperty(standIn, "_connection", { get: () => real._connection, configurable: true });
  for (const event of ["fields", "result"]) real.on(event, (...args) => standIn.emit(event, ...args));
  return new Promise((resolve, reject) => {
    real.on("error", reject);
    real.on("end", () => resolve());
  });
}
