import { closed, TransactionClosedError } from "../../errors.js";
import { Queue } from "../../queue.js";
import type { QueryTicket } from "../../transaction/manager.js";
import type { Connection, Query } from "./connection.js";
import { Interrupter } from "./interrupter.js";

/** One query's way over the connection. */
export interface Call {
  readonly query: Query;
  /** mon's own statements have none. */
  readonly ticket: QueryTicket | undefined;
  /** It has handed on its turn, and is still to be waited for by whoever needs the connection alone. */
  sharing: boolean;
  /** It is to be cancelled as soon as the server is at it. */
  unwanted: boolean;
  /** Settles when the driver has answered, or through `reject` when the connection is dropped. */
  answer: Promise<unknown> | undefined;
  reject: ((reason: Error) => void) | undefined;
}

/** Gives the error with which a ticket refuses its query, if it does. */
export function refusalOf(ticket: QueryTicket | undefined): Error | undefined {
  try {
    ticket?.check();
    return undefined;
  } catch (refusal) {
    // A stream that is cut short by an abort fails with the abort's own reason.
    return refusal instanceof TransactionClosedError && refusal.cause instanceof Error ? refusal.cause : (refusal as Error);
  }
}

/** Who has the connection: it hands out turns in the order of the calls, and knows and cancels what the server is busy with. */
export class Traffic {
  readonly #connection: Pick<Connection, "cancel">;
  readonly #giveUp: (error: unknown) => void;
  readonly #turns = new Queue();
  /** The calls that the server is not done with, oldest first. */
  readonly #open: Call[] = [];
  #sharers = 0;
  #onAlone: (() => void) | undefined;
  #interrupter: Interrupter | undefined;

  /** `giveUp` hears that a statement could not be cancelled. */
  constructor(connection: Pick<Connection, "cancel">, giveUp: (error: unknown) => void) {
    this.#connection = connection;
    this.#giveUp = giveUp;
  }

  /** Takes the next turn, and gives a promise only if that means waiting. One that `shares` does not wait for others that do. */
  take(shares = false): Promise<void> | undefined {
    const turn = this.#turns.take();
    return turn instanceof Promise ? turn.then(() => this.#clear(shares)) : this.#clear(shares);
  }

  #clear(shares: boolean): Promise<void> | undefined {
    const obstacle =
      this.#sharers && !shares ? new Promise<void>((resolve) => (this.#onAlone = resolve)) : this.#interrupter?.pending;
    return obstacle?.then(() => this.#clear(shares));
  }

  /** Hands on the turn of a call that has been sent, ahead of its answer. */
  share(call: Call): void {
    call.sharing = true;
    this.#sharers++;
    this.#turns.give();
  }

  /** Ends a turn. */
  give(call?: Call): void {
    if (!call?.sharing) this.#turns.give();
    else if (--this.#sharers === 0) this.#onAlone?.();
  }

  /** Counts a call as open until `close`. */
  open(call: Call): void {
    this.#open.push(call);
  }

  /** Waits for what a driver gave for an open call, or rejects when the connection is dropped, as a driver may never answer then. */
  wait(call: Call, pending: unknown): Promise<unknown> {
    return (call.answer = new Promise((resolve, reject) => {
      call.reject = reject;
      Promise.resolve(pending).then(resolve, reject);
    }));
  }

  /** Notes that the server is done with a query. */
  close(query: Query): void {
    const index = this.#open.findIndex((call) => call.query === query);
    if (index >= 0) this.#open.splice(index, 1);
    this.#cancelOldest();
  }

  /** Fails and cancels the open calls that `chosen` picks. */
  stop(chosen: (call: Call) => boolean): void {
    if (this.#open.length === 0) return;
    for (const call of this.#open.filter(chosen)) {
      call.unwanted = true;
      call.query.fail?.(refusalOf(call.ticket) ?? closed());
      // A synchronous iterator has no answer to wait for.
      if (!call.answer) this.close(call.query);
    }
    this.#cancelOldest();
  }

  /** Fails every open call, as the connection is gone. */
  drop(reason: Error): void {
    for (const call of this.#open.splice(0)) {
      call.query.fail?.(refusalOf(call.ticket) ?? reason);
      call.reject?.(reason);
    }
    this.#cancelOldest();
  }

  // A cancellation names no statement. It hits the one that the server is at, which is the oldest.
  #cancelOldest(): void {
    const oldest = this.#open[0];
    const target = oldest?.unwanted ? oldest.answer : undefined;
    const connection = this.#connection;
    if (!connection.cancel || !(target ?? this.#interrupter)) return;
    const interrupter = (this.#interrupter ??= new Interrupter());
    interrupter.running = target;
    if (!target || interrupter.pending) return;
    interrupter.interrupt(connection.cancel.bind(connection), this.#giveUp);
    void Promise.resolve(interrupter.pending).then(() => this.#cancelOldest());
  }
}
