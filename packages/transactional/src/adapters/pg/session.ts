import type { BeginOptions, QueryGate } from "../../transaction/manager.js";
import { guard, invoke, notYours } from "../sql/guard.js";
import { Session } from "../sql/session.js";
import { postgresModes, rollsBackToSavepoint } from "../sql/statements.js";
import { cancelQuery } from "./cancel.js";
import { internalsOf, type PgClient, type PgPool } from "./driver.js";

type Done = (error: unknown, result?: unknown) => void;

/** The first argument of `query`, where it is not the text: a config, or a cursor or stream that has `submit`. */
interface QueryObject {
  text?: string;
  callback?: Done;
  submit?: unknown;
  /** A stream has a cursor, and a cursor has a state. */
  cursor?: QueryObject;
  state?: string;
  handleError(error: unknown, connection: unknown): void;
}

/** A transaction on a pg client. It follows the server's own messages, so knowing what became of it takes no extra round trip. */
export class PgSession<Client extends PgClient> extends Session<Client> {
  readonly #pool: PgPool<Client>;
  readonly #client: Client;
  readonly #listeners: [event: string, listener: (message: never) => void][];
  readonly #onError = (error: Error) => this.lose(this.#unanswered ?? error);
  /** The server's last error, until it says that it is ready again. After a fatal one it never does. */
  #unanswered: Error | undefined;
  #onReady: (() => void) | undefined;
  #cursor: QueryObject | undefined;
  #status = "T";
  #sawCommit = false;
  #sawRollback = false;

  constructor(pool: PgPool<Client>, client: Client, options: BeginOptions) {
    super(options);
    this.#pool = pool;
    this.#client = client;
    const onComplete = ({ text }: { text: string }) => {
      if (text === "ROLLBACK") this.#sawRollback = true;
      else if (text === "COMMIT" || text === "PREPARE TRANSACTION") this.#sawCommit = true;
    };
    const onReady = ({ status }: { status: string }) => {
      this.#status = status;
      if (status === "E") this.abortedBy ??= this.#unanswered;
      this.#unanswered = undefined;
      this.#onReady?.();
    };
    this.#listeners = [
      ["commandComplete", onComplete],
      ["readyForQuery", onReady],
      ["errorMessage", (error: Error) => (this.#unanswered = error)],
    ];
    // A checked-out client has no error listener, so a killed backend would crash the process.
    client.on("error", this.#onError);
    for (const [event, listener] of this.#listeners) internalsOf(client).connection?.on(event, listener);
  }

  view(gate: QueryGate): Client {
    return guard(this.#client, {
      query: (...args: unknown[]) => this.#query(gate, args),
      release: notYours("release"),
      end: notYours("end"),
    });
  }

  #query(gate: QueryGate, args: unknown[]): unknown {
    // pg itself refuses whatever else it is given.
    const first = args[0] as string | QueryObject | undefined;
    const object = typeof first === "string" ? undefined : first;
    const sql = object ? object.text : (first as string | undefined);
    const callback = (args.find((arg) => typeof arg === "function") as Done | undefined) ?? object?.callback;
    if (typeof object?.submit === "function") {
      // pg would set it too, but not on one that is refused before it gets there.
      if (callback) object.callback ??= callback;
      return this.#submit(gate, object, args);
    }

    if (!callback) return this.query(gate, sql, () => invoke(this.#client, "query", args));
    const config = object?.callback ? { ...object, callback: undefined } : first;
    const promised = [config, ...args.slice(1).filter((arg) => arg !== callback)];
    this.query(gate, sql, () => invoke(this.#client, "query", promised)).then(
      (result) => queueMicrotask(() => callback(null, result)),
      (error: unknown) => queueMicrotask(() => callback(error)),
    );
    return undefined;
  }

  /** Runs a cursor or a stream, which has the connection until the server is ready again. */
  #submit(gate: QueryGate, submittable: QueryObject, args: unknown[]): unknown {
    const { connection } = internalsOf(this.#client);
    let submitted = false;
    const cursor = submittable.cursor ?? submittable;
    const answer = this.query(gate, cursor.text, async () => {
      submitted = true;
      this.#cursor = cursor;
      const ready = connection && this.#ready();
      invoke(this.#client, "query", args);
      await ready;
      if (this.#status === "E") throw this.abortedBy;
    });
    // Once it is submitted, pg tells it of its errors.
    answer.catch((error: unknown) => submitted || submittable.handleError(error, connection));
    return submittable;
  }

  #ready(): Promise<void> {
    return new Promise((resolve) => (this.#onReady = resolve));
  }

  protected send(sql: string): Promise<unknown> {
    return this.#client.query(sql);
  }

  protected sendBegin(): Promise<unknown> {
    return this.send(`BEGIN${postgresModes(this.options)}`);
  }

  protected inspect(sql: string | undefined): Promise<void> | void {
    // pg rejects a query on the error, before the message that gives the transaction's status.
    if (this.#unanswered) {
      const inspectAgain = () => {
        this.#unanswered = undefined;
        return this.inspect(sql);
      };
      return this.life.race(this.#ready()).then(inspectAgain, inspectAgain);
    }
    // A rollback to a savepoint has the same tag as a whole one.
    if (this.#status === "I" || this.#sawCommit || (this.#sawRollback && sql && !rollsBackToSavepoint(sql))) this.endedOutside();
    this.#sawRollback = false;
  }

  protected override async sendCommit(): Promise<void> {
    const { command } = (await this.send("COMMIT")) as { command: string };
    if (command === "ROLLBACK") throw this.failedEarlier(new Error("PostgreSQL answered COMMIT with ROLLBACK"));
  }

  protected override async cancel(): Promise<void> {
    await cancelQuery(this.#pool, this.#client);
    // The server is waiting for the cursor's next read, and has nothing to cancel.
    if (this.#cursor?.state === "idle") throw new Error("A cursor or stream was left open, so its connection was dropped");
  }

  protected release(doubt?: Error): void {
    const client = this.#client;
    for (const [event, listener] of this.#listeners) internalsOf(client).connection?.removeListener(event, listener);
    // The pool puts its own error listener back, also on a client that it destroys.
    client.release(doubt);
    client.removeListener("error", this.#onError);
  }
}
