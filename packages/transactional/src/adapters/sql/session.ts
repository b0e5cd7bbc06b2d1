import { Scope } from "@mon/core/async";
import { closed, CommitUnknownError, rolledBack, RolledBackError } from "../../errors.js";
import { Queue } from "../../queue.js";
import type { BeginOptions, QueryGate } from "../../transaction/manager.js";
import { isRefusal, saysAborted } from "./driver-errors.js";
import { Interrupter } from "./interrupter.js";
import { endsTransaction, mayWrite } from "./statements.js";

/**
 * One transaction on one connection. It sends statements one at a time, and learns after each what became of the transaction,
 * so that none runs outside it. A subclass speaks to the driver.
 */
export abstract class Session<Client extends object> {
  /** Why no further statement may run. */
  protected verdict: Error | undefined;
  /** The error that put PostgreSQL in its aborted state, from which a rollback to a savepoint recovers. */
  protected abortedBy: unknown;
  /** Aborts when the connection is lost or dropped, as a driver may never answer then. */
  protected readonly life = new Scope();
  readonly #turns = new Queue();
  readonly #interrupter = new Interrupter();
  #ending = false;
  #released = false;

  constructor(protected readonly options: BeginOptions) {}

  /** Gives the driver's client with its queries routed through `gate` and this session. */
  abstract view(gate: QueryGate): Client;
  /** Sends one of mon's own statements. */
  protected abstract send(sql: string): unknown;
  /** Sends the statements that start the transaction. */
  protected abstract sendBegin(): Promise<unknown>;
  /** Finds out what a statement, which may have `failed`, did to the transaction. It does not throw. */
  protected abstract inspect(sql: string | undefined, failed?: { error: unknown }): Promise<void> | void;
  /** Returns the connection, or drops it if it is in `doubt`. */
  protected abstract release(doubt?: Error): void;
  /** Asks the server to cancel the running statement. */
  protected cancel?(): Promise<void>;
  /** Makes sure, just before the end, that this is still the transaction that was begun. */
  protected verify?(ending: "commit" | "rollback"): Promise<void>;

  protected sendCommit(): unknown {
    return this.send("COMMIT");
  }

  protected sendRollback(): unknown {
    return this.send("ROLLBACK");
  }

  protected endsTransaction(sql: string): boolean {
    return endsTransaction(sql);
  }

  /** Starts the transaction. On failure, and on an abort meanwhile, the connection does not stay checked out. */
  async begin(): Promise<void> {
    const signal = this.options.cancellable ? this.options.signal : undefined;
    if (signal?.aborted) this.#release();
    signal?.throwIfAborted();
    // A database that can be interrupted is one across a network, which may never answer.
    const drop = () => this.cancel && this.lose(signal?.reason);
    signal?.addEventListener("abort", drop);
    try {
      await this.life.race(this.sendBegin());
    } catch (error) {
      this.#drop(error);
      throw error;
    } finally {
      signal?.removeEventListener("abort", drop);
    }
  }

  /** Runs a user's query in its turn. `sql` is its text, where the driver shows it. */
  query(gate: QueryGate | undefined, sql: string | undefined, send: () => unknown): Promise<unknown> {
    const answer = this.#execute(gate, sql, send, () => {
      // This failure is the transaction's too, and is told there. Nobody may be waiting for the query any more.
      queueMicrotask(() => void answer.catch(() => {}));
    });
    return answer;
  }

  /** Runs one of mon's statements about a savepoint, which passes no gate. */
  statement(sql: string): Promise<unknown> {
    return this.query(undefined, sql, () => this.send(sql));
  }

  /** Gives the reason why none but mon may use the connection, once there is one. */
  protected whyOver(): Error | undefined {
    return this.verdict ?? (this.#ending ? closed() : undefined);
  }

  /** Throws if no statement may run, and notes one that is about to end the transaction. */
  protected beforeStatement(sql: string | undefined): void {
    if (this.verdict) throw this.verdict;
    if (this.#released) throw closed();
    if (sql !== undefined && this.endsTransaction(sql)) this.endedOutside();
  }

  // It is one async function, as on Node 20 every promise inside a transaction pays for the async context.
  async #execute(gate: QueryGate | undefined, sql: string | undefined, send: () => unknown, markHandled: () => void) {
    const ticket = gate?.admit(mayWrite(sql));
    const turn = this.#takeTurn();
    if (turn) await turn;
    let sent = false;
    try {
      ticket?.check();
      this.beforeStatement(sql);
      sent = true;
      const value = await (this.#interrupter.running = this.life.race(send()));
      this.#interrupter.running = this.abortedBy = undefined;
      const inspecting = this.inspect(sql);
      if (inspecting) await inspecting;
      return value;
    } catch (thrown) {
      this.#interrupter.running = undefined;
      if (sent && !this.life.aborted) await this.inspect(sql, { error: thrown });
      const error = sent && this.abortedBy && saysAborted(thrown) ? this.failedEarlier(this.abortedBy) : thrown;
      ticket?.failed(error);
      if (!sent || this.#ending || this.#interrupter.pending || this.verdict || this.abortedBy) markHandled();
      throw error;
    } finally {
      this.#turns.give();
      ticket?.done();
    }
  }

  /** Takes the connection, which `#turns.give()` hands on. It gives a promise only if that means waiting. */
  #takeTurn(): Promise<void> | undefined {
    const turn = this.#turns.take();
    return turn instanceof Promise ? turn.then(() => this.#interrupter.pending) : this.#interrupter.pending;
  }

  /** Cancels the statement that is running, if any and if the driver can. */
  interrupt(): void {
    if (this.cancel) this.#interrupter.interrupt(this.cancel.bind(this), (error) => this.lose(error));
  }

  async commit(): Promise<void> {
    this.#ending = true;
    const turn = this.#takeTurn();
    if (turn) await turn;
    let sent = false;
    try {
      if (this.verify && !this.verdict && !this.abortedBy) await this.verify("commit");
      this.beforeStatement(undefined);
      if (this.abortedBy) throw this.failedEarlier(this.abortedBy);
      this.options.confirm();
      sent = true;
      await this.life.race(this.sendCommit());
      this.#release();
    } catch (thrown) {
      const unanswered = sent && !(thrown instanceof RolledBackError) && !isRefusal(thrown);
      const error = unanswered
        ? new CommitUnknownError("The connection was lost during COMMIT, which may or may not have happened", { cause: thrown })
        : thrown;
      // No rollback follows this error, so the connection is let go here.
      if (error instanceof CommitUnknownError) this.#drop(thrown);
      throw error;
    } finally {
      this.#turns.give();
    }
  }

  async rollback(): Promise<void> {
    this.#ending = true;
    this.interrupt();
    await this.#takeTurn();
    try {
      if (this.verify && !this.#released && !this.verdict) await this.verify("rollback");
      if (this.verdict instanceof CommitUnknownError) throw this.verdict;
      if (!this.#released) await this.life.race(this.sendRollback());
      this.#release();
    } catch (error) {
      this.#drop(error);
      throw this.verdict instanceof CommitUnknownError ? this.verdict : error;
    } finally {
      this.#turns.give();
    }
  }

  /** Gives up on the connection, and aborts the steps. The server rolls back when it notices. */
  lose(error: unknown): void {
    if (this.#released) return;
    this.#drop(error);
    this.options.onLost(error);
  }

  /** Drops a connection that has gone silent. That undoes nothing which was already committed outside mon, so it then throws. */
  abandon(): void {
    this.lose(new Error("The connection did not answer"));
    if (this.verdict instanceof CommitUnknownError) throw this.verdict;
  }

  #drop(error: unknown): void {
    if (this.#released) return;
    this.life.abort(error);
    this.verdict ??= this.life.aborted;
    this.#release(this.life.aborted);
  }

  #release(doubt?: Error): void {
    if (this.#released) return;
    this.#released = true;
    this.release(doubt);
  }

  /** Notes that something other than mon has ended the transaction, perhaps by committing it. */
  protected endedOutside(): void {
    this.verdict ??= new CommitUnknownError(
      "The transaction was ended outside mon's control, so some of it may have been committed",
    );
  }

  protected failedEarlier(cause: unknown): RolledBackError {
    return rolledBack("the steps carried on after an error that ended the transaction", cause);
  }
}
