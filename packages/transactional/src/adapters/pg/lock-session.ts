import { toError } from "@mon/core";
import type { AcquireOptions } from "../../lock/lock.js";
import type { Holding } from "../locks/leased-lock.js";
import { answerFrom, patience, signalOf } from "../locks/waiting.js";
import { Interrupter } from "../sql/interrupter.js";
import { cancelQuery } from "./cancel.js";
import { internalsOf, type PgClient, type PgPool } from "./driver.js";

/** What the steps under a `pgLock` get as `lease`. */
export interface PgLease {
  /** The advisory lock's key, which is a hash of the name. */
  readonly key: bigint;
}

/** How often a holder makes sure that its connection still answers. */
const pingInterval = 2_000;
/** A blocked connection says nothing, just like a dead one. So the server ends a wait that has no limit this often. */
const roundLength = 10_000;

const codeOf = (error: unknown) => String((error as { code?: unknown } | undefined)?.code);

/** One use of an advisory lock, on a connection that goes back to its pool only if it surely neither holds nor awaits the lock. */
export class LockSession implements Holding<PgLease> {
  readonly #pool: PgPool;
  readonly #client: PgClient;
  readonly #request: AcquireOptions;
  readonly #key: string;
  readonly #onError = (error: unknown) => this.#lose(error);
  #held = false;
  #released = false;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #ping: Promise<void> | undefined;

  constructor(
    pool: PgPool,
    client: PgClient,
    readonly lease: PgLease,
    request: AcquireOptions,
  ) {
    this.#pool = pool;
    this.#client = client;
    this.#request = request;
    this.#key = `'${lease.key}'::bigint`;
    // A checked-out client has no error listener, so a killed backend would crash the process.
    client.on("error", this.#onError);
  }

  /** Takes the lock, or with `wait: 0` tells that it is busy. Unless it gives `true`, it lets go of the connection. */
  async take(): Promise<boolean> {
    let taken = await this.#ask(`pg_try_advisory_lock(${this.#key})`);
    while (!taken && this.#request.wait !== 0 && !signalOf(this.#request)?.aborted) taken = await this.#waitInLine();
    if (!taken) {
      this.#release();
      signalOf(this.#request)?.throwIfAborted();
      return false;
    }
    if (this.#released) throw new Error("The connection was lost just as the lock was granted");
    this.#held = true;
    this.#watch();
    return true;
  }

  isHeld(): boolean {
    return this.#held;
  }

  async unlock(): Promise<void> {
    if (this.#ping) await this.#ping;
    if (!this.#held) return;
    this.#held = false;
    clearTimeout(this.#timer);
    try {
      if (await this.#ask(`pg_advisory_unlock(${this.#key})`)) return this.#release();
    } catch (error) {
      // This class of errors says that the server had ended the session, and with it the lock.
      if (codeOf(error).startsWith("57P")) return this.#request.onLost(error);
      throw error;
    }
    const cause = new Error("The connection did not hold the advisory lock. Is it behind a pooler in transaction mode?");
    this.#release(cause);
    this.#request.onLost(cause);
  }

  /** Tells whether a condition holds. It counts rows, as the application may have its own parser for booleans. */
  async #ask(condition: string): Promise<boolean> {
    try {
      const answer = await answerFrom("PostgreSQL", this.#client.query(`SELECT 1 WHERE ${condition}`), patience);
      // pg gives this for every single statement.
      return (answer as { rows: unknown[] }).rows.length > 0;
    } catch (error) {
      this.#lose(error);
      throw error;
    }
  }

  async #waitInLine(): Promise<boolean> {
    const round = this.#request.wait === undefined ? roundLength : 0;
    const waiting = this.#client.query(
      `SELECT set_config('lock_timeout', '${round}', true); SELECT pg_advisory_lock(${this.#key})`,
    );
    try {
      await answerFrom("PostgreSQL", waiting, round ? round + patience : undefined, signalOf(this.#request));
      return true;
    } catch (error) {
      if (codeOf(error) !== "55P03") {
        void this.#leaveLine(waiting, error);
        throw error;
      }
    }
    // The grant can come together with the timeout, and a second one would stack on it.
    await this.#ask("pg_advisory_unlock_all() IS NULL");
    return false;
  }

  /** Ends a wait on the server, where it would outlast the connection. The lock may have been granted all the same. */
  async #leaveLine(waiting: Promise<unknown>, reason: unknown): Promise<void> {
    const interrupter = new Interrupter();
    interrupter.running = waiting;
    // This comes after the first cancellation, which a wait that failed only on this side needs too.
    void Promise.allSettled([waiting]).then(() => (interrupter.running = undefined));
    // A server that is out of reach frees the lock when it finds the connection closed.
    interrupter.interrupt(
      () => cancelQuery(this.#pool, this.#client),
      () => {},
    );
    await interrupter.pending;
    this.#release(toError(reason));
  }

  #watch(): void {
    const next = () => {
      this.#ping = undefined;
      if (this.#held) this.#watch();
    };
    this.#timer = setTimeout(() => (this.#ping = this.#ask("true").then(next, next)), pingInterval);
  }

  #lose(cause: unknown): void {
    const held = this.#held;
    this.#held = false;
    if (held) this.#request.onLost(cause);
    this.#release(toError(cause));
  }

  #release(doubt?: Error): void {
    if (this.#released) return;
    this.#released = true;
    clearTimeout(this.#timer);
    // The pool puts its own error listener back, also on a client that it destroys.
    this.#client.release(doubt);
    this.#client.removeListener("error", this.#onError);
    // pg would say goodbye and wait for the server, which may be silent.
    if (doubt) internalsOf(this.#client).connection?.stream.destroy();
  }
}
