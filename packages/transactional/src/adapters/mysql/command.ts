import { toError } from "@mon/core";
import type { QueryGate } from "../../transaction/manager.js";
import type { Link } from "../sql/connection.js";
import { invoke } from "../sql/guard.js";
import type { CoreConnection } from "./driver.js";
import type { Text } from "./text.js";

type Listener = (...args: unknown[]) => unknown;

interface Emitter {
  on(event: string, listener: Listener): unknown;
  removeListener(event: string, listener: Listener): unknown;
  listeners(event: string): Listener[];
  emit(event: string, ...args: unknown[]): unknown;
}

/** What a method of the callback API returns. Given no callback, it tells of the rows by events. */
export interface Command extends Emitter {
  readonly sql?: unknown;
  readonly values?: unknown;
  readonly onResult?: Listener;
  readonly _queryOptions?: object;
  /** The connection that its stream pauses and resumes. */
  _connection?: unknown;
  stream(...options: unknown[]): Emitter;
}

/** A call of a method of the callback API, in a transaction. */
export interface CommandCall {
  readonly core: CoreConnection;
  readonly gate: QueryGate;
  readonly link: Link;
  readonly text: Text;
  readonly target: object;
  readonly method: string;
  readonly args: unknown[];
}

const isListener = (value: unknown): value is Listener => typeof value === "function";

/** Makes the call in its turn. That may mean waiting, so what is returned at once is a stand-in for the driver's command. */
export function routeCommand(call: CommandCall, made?: Command): Command {
  // It is a static method of every connection, and sends nothing.
  const standIn =
    made ?? (invoke(call.core.constructor, "createQuery", [call.text.sql ?? "", undefined, undefined, {}]) as Command);
  const callback = call.args.find(isListener);
  // A ping tells of nothing by events.
  if (callback || call.method === "ping") answerByCallback(call, standIn, callback);
  else new Events(call, standIn).start();
  return standIn;
}

function answerByCallback({ gate, link, text, target, method, args }: CommandCall, standIn: Command, callback?: Listener): void {
  const data = args.filter((argument) => argument !== callback && argument !== undefined);
  const send = () =>
    new Promise((resolve, reject) => {
      invoke(target, method, [
        ...data,
        (error: Error | null, ...results: unknown[]) => (error ? reject(error) : resolve(results)),
      ]);
    });
  // What a callback throws is an uncaught exception, as with the driver, and no rejection.
  const answer = (...results: unknown[]) =>
    queueMicrotask(() => {
      callback?.apply(standIn, results);
      standIn.emit("end");
    });
  link.query(gate, { ...text, send }).then((results) => answer(null, ...(results as unknown[])), answer);
}

/** Repeats the events of the driver's command on its stand-in, until the one or the transaction is over. */
class Events {
  readonly #call: CommandCall;
  readonly #standIn: Command;
  readonly #streams: { rows: Emitter; ownListeners: Listener[] }[] = [];
  #isOver = false;
  /** The error of the driver's command, which says more than any reason to cut it short afterwards. */
  #failure: Error | undefined;

  constructor(call: CommandCall, standIn: Command) {
    this.#call = call;
    this.#standIn = standIn;
    const stream = standIn.stream.bind(standIn);
    standIn.stream = (...options) => this.#watch(stream(...options));
  }

  start(): void {
    const { gate, link, text } = this.#call;
    link.query(gate, { ...text, send: () => this.#send(), fail: (reason) => this.#cutShort(reason) }).then(
      () => this.#end(),
      (error: unknown) => this.#fail(error),
    );
  }

  #watch(rows: Emitter): Emitter {
    this.#streams.push({ rows, ownListeners: rows.listeners("close") });
    return rows;
  }

  async #send(): Promise<void> {
    try {
      await this.#relay();
    } catch (error) {
      // No step will hear of this, so none can have decided to go on without the query.
      if (!this.#isOver && !this.#isHeard()) this.#call.link.fate.spoiled(error);
      throw (this.#failure = toError(error));
    }
  }

  /** Rejects also for what the driver throws at once, as the caller has had no time to listen by then. */
  #relay(): Promise<void> {
    const { core, target, method, args } = this.#call;
    const data = args.filter((argument) => argument !== undefined);
    return new Promise((resolve, reject) => {
      const command = invoke(target, method, data) as Command;
      this.#standIn._connection = core;
      for (const event of ["fields", "result"])
        command.on(event, (...details) => this.#isOver || this.#standIn.emit(event, ...details));
      command.on("error", reject);
      command.on("end", () => resolve());
    });
  }

  /** A stream listens to its command, and has heard only if someone listens to it. */
  #isHeard(): boolean {
    const listeners = this.#standIn.listeners("error").length;
    return listeners > this.#streams.length || this.#streams.some(({ rows }) => rows.listeners("error").length > 0);
  }

  #cutShort(reason: Error): void {
    if (this.#isOver) return;
    this.#fail(this.#failure ?? reason);
    // The rows that are on their way must be read, or the connection never gets to the rollback.
    this.#call.core.resume();
  }

  #fail(error: unknown): void {
    if (this.#isOver) return;
    this.#isOver = true;
    for (const { rows, ownListeners } of this.#streams) {
      // mysql2 emits `end` when a failed stream closes, on which `pipe` would finish its target as if that had every row.
      for (const listener of ownListeners) rows.removeListener("close", listener);
      // The step that made the stream may be long gone.
      rows.on("error", () => {});
    }
    if (this.#standIn.listeners("error").length > 0) this.#standIn.emit("error", error);
    this.#standIn.emit("end");
  }

  #end(): void {
    if (this.#isOver) return;
    this.#isOver = true;
    this.#standIn.emit("end");
  }
}
