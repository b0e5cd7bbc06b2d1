import { describe, toError } from "@mon/core";
import { busy } from "../../errors.js";
import type { Holding, LockRequest } from "../locks/leased-lock.js";
import { answerFrom, patience, poll } from "../locks/waiting.js";
import { Interrupter } from "../sql/interrupter.js";
import { cancelQuery } from "./cancel.js";
import { internalsOf, type PgClient, type PgPool } from "./driver.js";
import * as queries from "./lock-queries.js";

/** What the steps under a `pgLock` get as `lease`. */
export interface PgLease {
  /** The advisory lock's key, which is a hash of the name. */
  readonly key: bigint;
}

/** How often a holder makes sure that its connection still answers. */
const pingInterval = 2_000;
/** How often it does so once its waiters have stalled an index build, as a migration builds many. */
const watchfulInterval = 200;
/** A blocked connection says nothing, just like a dead one. So the server ends a wait that has no limit this often. */
const roundLength = 10_000;

const lockTimedOut = "55P03";
const cancelled = "57014";

const codeOf = (error: unknown) => String((error as { code?: unknown } | undefined)?.code);
/** Tells an error that says that the server has ended the session, and with it the lock. */
const endsSession = (error: unknown) => codeOf(error).startsWith("57P");
/** Tells the server's refusal of one statement from a failure of the connection. */
const isRefusal = (error: unknown) => Object(error) === error && "severity" in (error as object) && !endsSession(error);

/** One use of an advisory lock, on a connection that goes back to its pool only if it surely neither holds nor awaits the lock. */
export class LockSession implements Holding<PgLease> {
  readonly #pool: PgPool;
  readonly #client: PgClient;
  readonly #request: LockRequest;
  readonly #onError = (error: unknown) => this.#lose(error);
  /** Behind a pooler the lock is a transaction's, and otherwise the session's. */
  #pooled = false;
  /** Is `false` once the server has refused to show or cancel the waiters. */
  #mayRelieve = true;
  #interval = pingInterval;
  #held = false;
  #released = false;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #ping: Promise<void> | undefined;

  constructor(
    pool: PgPool,
    client: PgClient,
    readonly lease: PgLease,
    request: LockRequest,
  ) {
    this.#pool = pool;
    this.#client = client;
    this.#request = request;
    // A checked-out client has no error listener, so a killed backend would crash the process.
    client.on("error", this.#onError);
  }

  /** Takes the lock. If it fails, it lets go of the connection. */
  async take(): Promise<void> {
    // A client that does not tell its process id counts as behind a pooler, which is safe either way.
    const processId = Number(internalsOf(this.#client).processID) || 0;
    const answer = await this.#ask(queries.firstTry(this.lease.key, processId));
    this.#pooled = answer === queries.answers.pooler;
    if (answer !== queries.answers.taken) await (this.#pooled ? this.#poll() : this.#queue());
    if (this.#released) throw new Error("The connection was lost just as the lock was granted");
    this.#held = true;
    this.#watch();
  }

  /** Returns a connection that came too late to be used. */
  giveBack(): void {
    this.#release();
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
      const unlocked = await this.#ask(this.#pooled ? "ROLLBACK" : queries.unlock(this.lease.key));
      if (unlocked || this.#pooled) return this.#release();
    } catch (error) {
      if (endsSession(error)) return this.#request.onLost(error);
      throw error;
    }
    const cause = new Error("The connection did not hold the advisory lock. Has other code or a pooler reset its session?");
    this.#release(cause);
    this.#request.onLost(cause);
  }

  /** Gives the number of rows from a text's last statement. */
  async #count(sql: string): Promise<number> {
    const answer = await answerFrom("PostgreSQL", this.#client.query(sql), patience);
    // pg gives one of these for each statement.
    return ([answer].flat().at(-1) as { rows: unknown[] }).rows.length;
  }

  /** Is `#count` for a query whose failure leaves the connection in doubt. */
  async #ask(sql: string): Promise<number> {
    try {
      return await this.#count(sql);
    } catch (error) {
      this.#lose(error);
      throw error;
    }
  }

  /** A waiter behind a pooler cannot queue, as it would keep a server connection from the holder's work. */
  async #poll(): Promise<void> {
    const tryOnce = async () => {
      if (await this.#ask(queries.tryInTransaction(this.lease.key))) return true;
      await this.#ask("ROLLBACK");
      return false;
    };
    const failed = (cause: unknown): never => {
      throw new Error(`pgLock failed behind a pooler such as PgBouncer, where it holds a transaction: ${describe(cause)}`, {
        cause,
      });
    };
    try {
      await poll(this.#request, () => tryOnce().catch(failed));
    } catch (error) {
      this.#release();
      throw error;
    }
  }

  async #queue(): Promise<void> {
    const { wait, signal } = this.#request;
    while (wait !== 0 && !signal?.aborted) if (await this.#waitInLine()) return;
    this.#release();
    signal?.throwIfAborted();
    throw busy(0);
  }

  /** Gives `false` if the wait is to begin again: its round is over, or the holder has cancelled it. */
  async #waitInLine(): Promise<boolean> {
    const round = this.#request.wait === undefined ? roundLength : 0;
    const start = performance.now();
    const waiting = this.#client.query(queries.waitInLine(this.lease.key, round));
    try {
      await answerFrom("PostgreSQL", waiting, round ? round + patience : undefined, this.#request.signal);
      return true;
    } catch (error) {
      const code = codeOf(error);
      // `statement_timeout` has the code of a cancellation, and its message is in the server's language.
      const again =
        code === lockTimedOut || (code === cancelled && !(await this.#ask(queries.timesOutWithin(performance.now() - start))));
      if (!again) {
        void this.#leaveLine(waiting, error);
        throw error;
      }
    }
    await this.#ask(queries.unlockAll);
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
    this.#timer = setTimeout(() => (this.#ping = this.#checkIn().then(next, next)), this.#interval);
  }

  /** Makes sure that the connection still answers, and that no waiter stalls an index build. */
  async #checkIn(): Promise<void> {
    if (!this.#pooled && this.#mayRelieve) {
      try {
        if (await this.#count(queries.relieve(this.lease.key))) this.#interval = watchfulInterval;
        return;
      } catch (error) {
        if (!isRefusal(error)) return this.#lose(error);
        this.#mayRelieve = codeOf(error) === cancelled;
      }
    }
    await this.#ask(queries.ping);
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
