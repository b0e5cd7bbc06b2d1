import { callersContext, withTiedCallbacks } from "../ambient/callbacks.js";
import { batchesOf } from "./batches.js";
import type { DriverQuery, Handler, OnBatch } from "./driver.js";
import { textOf } from "./text.js";

/** Takes a query that has been started, and gives its answer. With `undefined` it leaves the query to the pool. */
export type Dispatch = (query: HeldQuery) => unknown;

/** What a COPY gives. */
interface CopyStream {
  on(event: "error" | "close", listener: (error: unknown) => void): unknown;
  destroy(error?: unknown): void;
  /** Only where it is read, like the next. */
  push?(chunk: unknown): boolean;
  _read?(): void;
}

/** Drops the rows that follow the stream's close. Version 3 would stop reading its socket for good at the first of them. */
function drainOnClose(stream: CopyStream): void {
  stream.on("error", () => {});
  stream.on("close", () => {
    stream.push = () => true;
    stream._read?.();
  });
}

const isStream = (value: unknown): value is CopyStream => typeof (value as Partial<CopyStream> | null)?.destroy === "function";

const cancelled = () => Object.assign(new Error("57014: canceling statement due to user request"), { code: "57014" });

/**
 * A query of the driver's, which asks mon where to go when it is started, and whose answer passes through mon. It stays the
 * driver's own object, so that it is still a fragment, and keeps every modifier.
 */
export class HeldQuery {
  readonly query: DriverQuery;
  readonly #close: object;
  readonly #start: () => void;
  readonly #resolve: (value: unknown) => void;
  #isStarted = false;
  #stoppedBy: Error | undefined;
  /** Ends the open cursor or stream. */
  #stop: ((reason: Error) => void) | undefined;

  /** `close` is `sql.CLOSE`. */
  constructor(query: DriverQuery, dispatch: Dispatch, close: object) {
    this.query = query;
    this.#close = close;
    this.#start = query.handle.bind(query);
    this.#resolve = query.resolve.bind(query);
    const cursor = query.cursor.bind(query);
    const forEach = query.forEach.bind(query);
    const join = query.join?.bind(query);
    query.handle = () => this.#handle(dispatch);
    query.cursor = (rows = 1, onBatch) => {
      if (typeof rows === "function") return cursor(1, this.#stoppable(rows));
      // Given a callback, `cursor` gives the query.
      const run = (callback: OnBatch) => cursor(rows, this.#stoppable(callback)) as DriverQuery;
      return onBatch ? run(onBatch) : batchesOf(run, close);
    };
    query.forEach = (onRow) => forEach(withTiedCallbacks([onRow])[0]);
    if (join) query.join = (items) => new HeldQuery(join(items), dispatch, close).query;
  }

  get text(): string | undefined {
    return textOf(this.query);
  }

  /** No other query may be sent beside a COPY, a description, or a cursor of version 3. */
  get needsConnection(): boolean {
    const { cursorFn, canceller, streaming, onlyDescribe } = this.query;
    return !!(cursorFn && canceller) || !!streaming || !!onlyDescribe;
  }

  #handle(dispatch: Dispatch): void {
    const { query } = this;
    if (this.#isStarted || query.executed) return;
    this.#isStarted = true;
    const reject = query.reject.bind(query);
    let answer: unknown;
    try {
      answer = dispatch(this);
    } catch (error) {
      answer = Promise.reject(error);
    }
    if (answer === undefined) return this.#start();
    // As in the driver's own transactions, a failure that nobody awaits is the transaction's to tell.
    query.catch(() => {});
    Promise.resolve(answer).then(this.#resolve, reject);
  }

  /** Hands the query to a connection. What this gives settles once the server is done with it. */
  send(handler: Handler): Promise<unknown> {
    const { query } = this;
    return new Promise((resolve, reject) => {
      let stream: CopyStream | undefined;
      const fail = (error: unknown) => {
        query.onwrite?.();
        // Version 3 leaves a stream waiting for ever if the server refuses the rows after its end.
        stream?.destroy(error);
        reject(this.#stoppedBy ?? error);
      };
      const succeed = (value: unknown) => {
        query.onwrite?.();
        if (this.#stoppedBy) reject(this.#stoppedBy);
        else resolve(value);
      };
      query.reject = fail;
      query.resolve = (value) => {
        if (stream || !isStream(value)) return succeed(value);
        stream = value;
        // Version 3 takes no query before the last row, and then answers again. Version 4 never answers twice.
        if (query.canceller && stream.push) drainOnClose(stream);
        else {
          stream.on("error", reject);
          stream.on("close", () => succeed(value));
        }
        this.#stop = (reason) => value.destroy(reason);
        if (this.#stoppedBy) this.#stop(this.#stoppedBy);
        else this.#resolve(value);
      };
      // Version 3 never goes on with a connection that is handed a cancelled query.
      query.handler = Object.assign(() => (query.cancelled === true ? fail(cancelled()) : handler(query)), query.handler);
      this.#start();
    });
  }

  /** Makes an open cursor or stream fail. */
  fail(reason: Error): void {
    if (this.#stoppedBy || !(this.needsConnection || this.query.cursorFn)) return;
    this.#stoppedBy = reason;
    this.#stop?.(reason);
  }

  /** Ties a cursor's callback to its caller's async context, and has the cursor close on `fail` without waiting for it. */
  #stoppable(onBatch: OnBatch): OnBatch {
    const tied = callersContext()(onBatch);
    return (rows) => {
      if (this.#stoppedBy) return this.#close;
      const answer = tied(rows);
      return new Promise((resolve, reject) => {
        this.#stop = () => resolve(this.#close);
        if (this.#stoppedBy) resolve(this.#close);
        Promise.resolve(answer).then(resolve, reject);
      });
    };
  }
}
