import { toError } from "@mon/core";
import { isFromServer, isQueryTimeout, type Wire, messageHandlers } from "./driver.js";

/** A callback of pg's. */
export type Done = (error: unknown, result?: unknown) => void;

/** What mon needs of a pg-cursor. */
interface Cursor {
  readonly text?: unknown;
  state: string;
  /** The callback of the latest read. */
  _cb?: unknown;
  read: unknown;
  close(done?: (error?: unknown) => void): unknown;
}

/** What mon needs of a Node stream. */
interface Stream {
  readonly destroyed: boolean;
  readonly _readableState?: { readonly ended: boolean };
  destroy(error: unknown): unknown;
  _destroy(error: unknown, done: (error: unknown) => void): void;
  push(chunk: unknown): boolean;
  _read(): void;
}

/** An object that speaks the protocol itself: a `pg.Query`, a cursor, a stream around a cursor, or a COPY stream. */
export interface Submittable {
  readonly text?: unknown;
  readonly rows?: unknown;
  readonly cursor?: Cursor;
  callback?: Done | undefined;
  on?(event: "error" | "close", listener: () => void): unknown;
  handleError(error: unknown, wire: Wire | undefined): void;
}

const ignore = () => {};

/** What a COPY FROM needs of a connection, leading nowhere. */
const deadEnd = { stream: { write: () => true }, sendCopyFail: ignore };

const isCursor = (value: object): value is Cursor => "state" in value && "read" in value && "close" in value;
const isStream = (value: object): value is Stream => "destroyed" in value && "_destroy" in value;

/**
 * Sees a submittable through to its end. Left to themselves, pg's cursors and streams wait for ever for a server that is gone,
 * take a closed portal for the end of their rows, and write to a connection that is no longer theirs. So the first failure,
 * whoever's it is, cuts them off from the connection, and leaves the server able to finish.
 */
export class Submission {
  readonly #submittable: Submittable;
  readonly #wire: Wire | undefined;
  readonly #cursor: Cursor | undefined;
  readonly #stream: Stream | undefined;
  readonly #handleError: (error: unknown) => void;
  readonly #hasOwnCallback: boolean;
  readonly #closing: (() => void)[] = [];
  #stage: "waiting" | "open" | "over" = "waiting";
  #drained = false;
  #failure: { error: unknown } | undefined;
  #onTimeout: ((error: unknown) => void) | undefined;

  constructor(submittable: Submittable, wire: Wire | undefined) {
    const handleError = submittable.handleError.bind(submittable);
    const inner = submittable.cursor ?? submittable;
    this.#submittable = submittable;
    this.#wire = wire;
    this.#hasOwnCallback = !!submittable.callback;
    this.#cursor = isCursor(inner) ? inner : undefined;
    this.#stream = isStream(submittable) ? submittable : undefined;
    this.#handleError = (error) => handleError(error, wire);
    submittable.handleError = (error) => this.#failWith(error);
    // The transaction fails with the error too, so a step that has stopped listening misses nothing.
    submittable.on?.("error", ignore);
    if (this.#cursor) this.#guardClose(this.#cursor);
    else if (this.#stream?._readableState) submittable.on?.("close", () => this.#drain());
  }

  /** Has `submit` hand it to pg. It settles when the server is done with it, or at once when pg's `query_timeout` fires. */
  async start(submit: () => unknown, server: { idle(): Promise<void> }): Promise<void> {
    // It was closed while it waited for its turn, and nobody would close it again.
    if (this.#stage === "over") return;
    submit();
    // Without the protocol connection, as on pg-native, its end cannot be seen.
    if (!this.#wire) return;
    this.#stage = "open";
    await new Promise((resolve, reject) => {
      this.#onTimeout = reject;
      server.idle().then(resolve, reject);
    });
    this.#end();
    if (this.#failure) throw this.#failure.error;
  }

  /** Tells it that the session would not send it. */
  refuse(error: unknown): void {
    if (this.#stage === "waiting") this.#failWith(error);
  }

  /** Makes it fail, as its transaction or savepoint is ending. */
  fail(reason: Error): void {
    // Any other kind reads on by itself, until pg tells it of the cancellation or of the closed socket.
    if (!this.#cursor && !this.#stream) return;
    this.#failWith(reason);
    // A stream that nobody is reading would hear of its cursor's failure only after the rows in its buffer.
    this.#stream?.destroy(reason);
  }

  #failWith(error: unknown): void {
    if (this.#failure) return;
    // pg's timer for `query_timeout` outlives a cursor.
    if (this.#stage === "over" && isQueryTimeout(error)) return;
    this.#failure = { error };
    const running = this.#stage === "open" && !isFromServer(error);
    const isRefused = this.#stage === "waiting";
    this.#end();
    this.#stopTimer(error);
    if (this.#cursor) this.#failCursor(this.#cursor, error);
    else if (this.#stream) this.#failCopy(this.#stream, error, running);
    else if (isRefused) this.#failUnsent(error);
    else this.#handleError(error);
    if (isQueryTimeout(error)) this.#onTimeout?.(error);
  }

  /** For `query_timeout`, pg adds a callback that stops its timer. Left there, it would take the place of the error event. */
  #stopTimer(error: unknown): void {
    if (this.#hasOwnCallback) return;
    this.#submittable.callback?.(error);
    this.#submittable.callback = undefined;
  }

  #end(): void {
    this.#stage = "over";
    for (const closed of this.#closing.splice(0)) closed();
  }

  #cutOff(): void {
    for (const handler of messageHandlers) Reflect.set(this.#submittable, handler, ignore);
  }

  /** pg refuses a value inside `query`, before the caller can listen, and then lets the query end as if it had run. */
  #failUnsent(error: unknown): void {
    this.#cutOff();
    queueMicrotask(() => this.#handleError(error));
  }

  /** Has every read fail. The cursor sends the Sync that ends its portal's use of the connection. */
  #failCursor(cursor: Cursor, error: unknown): void {
    this.#cutOff();
    // One that is closing has sent its Sync and would ignore the error. In this state it sends none, and takes the error.
    if (cursor.state === "done") cursor.state = "initialized";
    this.#handleError(error);
    cursor._cb = null;
  }

  #failCopy(stream: Stream, error: unknown, running: boolean): void {
    this.#cutOff();
    // A COPY FROM sends the rest of its data whenever the socket has drained, which may be during another transaction's COPY.
    if (!stream._readableState) Object.defineProperty(stream, "connection", { get: () => deadEnd, set: ignore });
    // The server takes no notice of a cancellation while it waits for data, and ignores a CopyFail that comes too late.
    if (running && !stream._readableState) this.#wire?.sendCopyFail("The transaction gave up on this COPY");
    if (running && stream._readableState) this.#drain();
    if (stream.destroyed && !stream._readableState) return this.#handleError(error);
    // This stops pg's timer for `query_timeout`.
    this.#submittable.callback?.(error);
    stream._destroy = (reason, done) => done(reason);
    stream.destroy(toError(error));
  }

  /** A COPY TO reads the socket itself, and only as fast as it is read. pg gets the socket back after the last of its data. */
  #drain(): void {
    const stream = this.#stream;
    if (!stream || stream._readableState?.ended || this.#drained) return;
    this.#drained = true;
    stream.push = () => true;
    stream._read();
  }

  /** A cursor's `close` waits for the server's next answer, which never comes once the cursor has failed. */
  #guardClose(cursor: Cursor): void {
    const close = cursor.close.bind(cursor);
    cursor.close = (done) => {
      const closed = new Promise<void>((resolve) => {
        if (this.#stage === "open") {
          this.#closing.push(resolve);
          return close(ignore);
        }
        if (!this.#failure) cursor.state = "done";
        this.#end();
        resolve();
      });
      if (!done) return closed;
      return void closed.then(() => queueMicrotask(done));
    };
  }
}
