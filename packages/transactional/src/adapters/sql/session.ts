import { isThenable, toError } from "@mon/core";
import { Scope } from "@mon/core/async";
import { closed, CommitUnknownError, RolledBackError } from "../../errors.js";
import type { BeginOptions, QueryGate, QueryTicket } from "../../transaction/manager.js";
import type { Connection, Failure, Link, Query, Watcher } from "./connection.js";
import { isRefusal, saysAborted } from "./driver-errors.js";
import { eagerly, type Routine } from "./eagerly.js";
import { failedEarlier, Fate } from "./fate.js";
import { readSql } from "./statements.js";
import { type Call, refusalOf, Traffic } from "./traffic.js";

const callOf = (query: Query, ticket: QueryTicket | undefined): Call => ({
  query,
  ticket,
  sharing: false,
  unwanted: false,
  answer: undefined,
  reject: undefined,
});

const everyCall = () => true;

/**
 * One transaction on one connection. It sends statements in the order of the calls, and has the watcher say after each what
 * became of the transaction, so that none runs outside it.
 */
export class Session<Client extends object> implements Link {
  readonly fate = new Fate();
  readonly #options: BeginOptions;
  readonly #connection: Connection<Client>;
  readonly #watcher: Watcher;
  readonly #traffic: Traffic;
  /** Aborts when the connection is lost or dropped, as a driver may never answer then. */
  readonly #life = new Scope();
  #stage: "beginning" | "open" | "ending" | "released" = "beginning";

  constructor(options: BeginOptions, connection: Connection<Client>, watcher: Watcher) {
    this.#options = options;
    this.#connection = connection;
    this.#watcher = watcher;
    this.#traffic = new Traffic(connection, (error) => this.#cannotCancel(error));
  }

  get begun(): boolean {
    return this.#stage !== "beginning";
  }

  /** Gives the driver's client, with its queries routed through `gate` and this session. */
  view(gate: QueryGate): Client {
    return this.#connection.view(gate, this);
  }

  runSteps<T>(steps: () => T): T {
    return this.#connection.runSteps ? this.#connection.runSteps(steps) : steps();
  }

  send(sql: string): unknown {
    this.#life.check();
    return this.#whileAlive(this.#connection.send(sql));
  }

  #whileAlive(answer: unknown): unknown {
    return isThenable(answer) ? this.#life.race(answer) : answer;
  }

  whyOver(): Error | undefined {
    return this.fate.verdict ?? (this.#stage === "ending" || this.#stage === "released" ? closed() : undefined);
  }

  /** Starts the transaction. On failure, and on an abort meanwhile, the connection does not stay checked out. */
  *begin(): Routine {
    const signal = this.#options.cancellable ? this.#options.signal : undefined;
    if (signal?.aborted) this.#release();
    signal?.throwIfAborted();
    // A database that can be interrupted is one across a network, which may never answer.
    const drop = () => this.#connection.cancel && this.lose(signal?.reason);
    signal?.addEventListener("abort", drop);
    try {
      yield this.#whileAlive(this.#connection.begin(this));
      yield this.#watcher.begun?.(this);
      this.#life.check();
      this.#stage = "open";
    } catch (error) {
      this.#drop(error);
      throw error;
    } finally {
      signal?.removeEventListener("abort", drop);
    }
  }

  /** Runs mon's statements about a savepoint in one turn, which is taken at once. They pass no gate. */
  savepoint(sql: string, then?: string): unknown {
    const query: Query = { reading: readSql(sql, "unknown"), send: () => eagerly(this.#sendBoth(sql, then)) };
    return this.#connection.synchronous ? this.now(undefined, query) : this.query(undefined, query);
  }

  *#sendBoth(first: string, second: string | undefined): Routine {
    yield this.send(first);
    if (second) yield this.send(second);
  }

  now(gate: QueryGate | undefined, query: Query): unknown {
    const ticket = gate?.admit(query.reading.writes, query.sql);
    let sent = false;
    let failure: Failure | undefined;
    try {
      this.#checkOpen(query);
      this.#watcher.before?.(query, this);
      this.#aboutToSend(query);
      sent = true;
      const value = query.send();
      if (query.fail) this.#traffic.open(callOf(query, ticket));
      return value;
    } catch (error) {
      failure = { error };
      ticket?.failed(error);
      throw error;
    } finally {
      if (sent) this.#watcher.after(query, failure, this);
      ticket?.done();
    }
  }

  forget(query: Query): void {
    this.#traffic.close(query);
  }

  query(gate: QueryGate | undefined, query: Query): Promise<unknown> {
    const answer = this.#execute(gate, query, () => {
      // This failure is the transaction's too, and is told there. Nobody may be waiting for the query any more.
      queueMicrotask(() => void answer.catch(() => {}));
    });
    return answer;
  }

  // It is one async function, as on Node 20 every promise inside a transaction pays for the async context.
  async #execute(gate: QueryGate | undefined, query: Query, markHandled: () => void): Promise<unknown> {
    const call = callOf(query, gate?.admit(query.reading.writes, query.sql));
    const { ticket } = call;
    const traffic = this.#traffic;
    const turn = traffic.take(query.sharesTurn);
    if (turn) await turn;
    let sent = false;
    let stillRunning: Promise<unknown> | undefined;
    try {
      ticket?.check();
      this.#checkOpen(query);
      const preparing = this.#watcher.before?.(query, this);
      if (isThenable(preparing)) {
        await preparing;
        ticket?.check();
      }
      this.#aboutToSend(query);
      sent = true;
      traffic.open(call);
      const answer = traffic.wait(call, query.send());
      if (query.sharesTurn) traffic.share(call);
      const value = await answer;
      if (query.reading.rollsBackToSavepoint) this.fate.rolledBackToSavepoint();
      const watching = this.#answered(query, undefined);
      if (isThenable(watching)) await watching;
      return value;
    } catch (thrown) {
      if (sent && !this.#life.aborted) stillRunning = this.#connection.stillRunning?.(thrown);
      if (stillRunning) void this.#seeOut(call, stillRunning, thrown);
      else if (sent) await this.#answered(query, { error: thrown });
      const { abortedBy } = this.fate;
      const error = sent && abortedBy && saysAborted(thrown) ? failedEarlier(abortedBy) : thrown;
      ticket?.failed(error);
      if (!sent || call.unwanted || this.#stage !== "open" || !this.fate.sound) markHandled();
      throw error;
    } finally {
      if (!stillRunning) this.#finish(call);
    }
  }

  /** Cancels a query that its driver gave up on, and keeps its turn until the server is done with it. Its caller does not wait. */
  async #seeOut(call: Call, running: Promise<unknown>, error: unknown): Promise<void> {
    if (call.query.reading.writes) this.fate.spoiled(error);
    const done = Promise.allSettled([this.#traffic.wait(call, running)]);
    // The server gets to this query only after those that were sent ahead of it.
    this.#traffic.stop(everyCall);
    await done;
    await this.#answered(call.query, { error });
    this.#finish(call);
  }

  /** Throws if the query must not be sent. */
  #checkOpen({ reading }: Query): void {
    const { verdict, spoiledBy } = this.fate;
    if (verdict) throw verdict;
    if (this.#stage === "released") throw closed();
    if (spoiledBy && !reading.rollsBackToSavepoint) throw failedEarlier(spoiledBy);
  }

  // An end is noted before it is sent, as its answer may never come.
  #aboutToSend({ reading }: Query): void {
    if (this.fate.verdict) throw this.fate.verdict;
    if (reading.ending === "surely") this.fate.endedOutside();
  }

  #answered(query: Query, failure: Failure | undefined): unknown {
    this.#traffic.close(query);
    return this.#life.aborted ? undefined : this.#watcher.after(query, failure, this);
  }

  #finish(call: Call): void {
    this.#traffic.give(call);
    call.ticket?.done();
  }

  /** Fails and cancels the open queries that nobody wants any more, after an inner transaction was aborted. */
  interrupt(): void {
    // The first release's tickets cannot say.
    this.#traffic.stop(({ ticket }) => !!ticket && (ticket.abandoned?.() ?? true));
  }

  /** Fails and cancels what a savepoint has left open, and rolls back to it ahead of any later query. */
  rollBackTo(name: string): unknown {
    this.#traffic.stop(({ ticket }) => ticket?.abandoned?.() ?? !!refusalOf(ticket));
    return this.savepoint(`ROLLBACK TO SAVEPOINT ${name}`, `RELEASE SAVEPOINT ${name}`);
  }

  *commit(): Routine {
    const { fate } = this;
    this.#beginEnding();
    yield this.#traffic.take();
    let sent = false;
    try {
      // Only an iterator can still be open, as it holds no turn.
      this.#traffic.stop(everyCall);
      if (fate.sound) yield this.#watcher.verify?.("commit", this);
      if (fate.verdict) throw fate.verdict;
      if (this.#stage === "released") throw closed();
      if (!fate.sound) throw failedEarlier(fate.spoiledBy ?? fate.abortedBy);
      this.#options.confirm();
      sent = true;
      yield this.#connection.commit ? this.#whileAlive(this.#connection.commit()) : this.send("COMMIT");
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
      this.#traffic.give();
    }
  }

  *rollback(): Routine {
    const { fate } = this;
    this.#beginEnding();
    this.#traffic.stop(everyCall);
    // A dropped connection has nothing to wait for, but a cancellation that goes unanswered would hold up its turn.
    const needsTurn = this.#stage !== "released";
    if (needsTurn) yield this.#traffic.take();
    try {
      if (this.#stage !== "released" && !fate.verdict) yield this.#watcher.verify?.("rollback", this);
      if (fate.verdict instanceof CommitUnknownError) throw fate.verdict;
      if (this.#stage === "released") return;
      yield this.#connection.rollback ? this.#whileAlive(this.#connection.rollback()) : this.send("ROLLBACK");
      this.#release();
    } catch (error) {
      this.#drop(error);
      throw fate.verdict instanceof CommitUnknownError ? fate.verdict : error;
    } finally {
      if (needsTurn) this.#traffic.give();
    }
  }

  #beginEnding(): void {
    if (this.#stage !== "released") this.#stage = "ending";
  }

  lose(error: unknown): void {
    if (this.#stage === "released") return;
    this.#drop(error);
    this.#options.onLost(error);
  }

  /** Drops a connection that has gone silent. That undoes nothing which was already committed outside mon, so it then throws. */
  abandon(): void {
    this.#drop(new Error("The connection did not answer"));
    if (this.fate.verdict instanceof CommitUnknownError) throw this.fate.verdict;
  }

  // The query may run on with its row locks, which the result alone would not tell.
  #cannotCancel(error: unknown): void {
    if (this.#stage === "released") return;
    this.#options.onCleanupError?.(error);
    this.lose(error);
  }

  #drop(error: unknown): void {
    if (this.#stage === "released") return;
    const reason = toError(error);
    this.#life.abort(reason);
    this.fate.dropped(reason);
    this.#traffic.drop(reason);
    this.#release(reason);
  }

  #release(doubt?: Error): void {
    if (this.#stage === "released") return;
    this.#stage = "released";
    this.#connection.release(doubt);
  }
}
