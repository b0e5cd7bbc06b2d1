import { enter, surroundings } from "../../surroundings.js";
import type { QueryGate, QueryTicket } from "../../transaction/manager.js";
import type { Link } from "../sql/connection.js";
import { abortsPostgres, isMysqlDeadlock } from "../sql/driver-errors.js";
import type { Reading } from "../sql/statements.js";
import { guessAt } from "./text.js";

/** A call that an ORM starts at once. It cannot wait for a turn, as it may call back into code that makes queries. */
export interface Started {
  /** A guess at its text. */
  readonly sql?: string | undefined;
  /** It sends no statement beside another, so that nothing of its own can run on after a deadlock. */
  readonly serial: boolean;
  /** Makes a nested transaction of the ORM's own fail. Only those have this. */
  readonly cut?: (reason: Error) => void;
}

interface OpenCall extends Started {
  readonly ticket: QueryTicket;
  readonly answer: Promise<unknown>;
  /** Tells the transaction that this call may be writing now. */
  readonly claim: () => void;
  /** Another query was open beside it. */
  accompanied: boolean;
}

/** Gives what `check` throws. */
function refusalBy(check: () => void): Error | undefined {
  try {
    check();
    return undefined;
  } catch (refusal) {
    // A gate and its tickets throw only errors.
    return refusal as Error;
  }
}

/** The calls that are in flight on one transaction of an ORM's. */
export class Calls {
  readonly #open = new Set<OpenCall>();
  readonly #link: Link;
  readonly #hold: (call: unknown) => Promise<unknown>;
  #queued = 0;

  /** `hold` keeps the ORM's transaction open until a call has settled. */
  constructor(link: Link, hold: (call: unknown) => Promise<unknown>) {
    this.#link = link;
    this.#hold = hold;
  }

  /** Gives the reason why nothing may be sent through `gate`, if there is one. */
  refusal(gate: QueryGate): Error | undefined {
    return refusalBy(() => gate.admit(false).done()) ?? this.#link.whyOver();
  }

  /** Sends a query in its turn. */
  query(gate: QueryGate, sql: string | undefined, send: () => unknown): Promise<unknown> {
    const sendInTurn = async () => {
      this.#queued++;
      this.#noteCompany();
      try {
        return await this.#hold(send());
      } catch (error) {
        if (isMysqlDeadlock(error) && this.#count() > 1) this.#link.fate.endedOutside();
        // This spares a probe. It would fail outside the nested transaction, and postgres.js would then never commit.
        if (abortsPostgres(error) && [...this.#open].some(({ cut }) => cut)) this.#link.fate.aborted(error);
        throw error;
      } finally {
        this.#queued--;
      }
    };
    return this.#link.query(gate, { reading: guessAt(sql), send: sendInTurn });
  }

  /** Follows a call that has started, and gives its outcome once it is known what that did to the transaction. */
  async follow(gate: QueryGate, pending: unknown, started: Started): Promise<unknown> {
    const answer = this.#hold(pending);
    const around = surroundings();
    const claim = () => void refusalBy(() => enter(around, undefined, () => gate.admit(true).done()));
    const call: OpenCall = { ...started, ticket: admit(gate), answer, claim, accompanied: false };
    const reading = guessAt(call.sql);
    const { fate } = this.#link;
    const { abortedBy } = fate;
    this.#open.add(call);
    this.#noteCompany();

    const [outcome] = await Promise.allSettled([answer]);
    this.#open.delete(call);
    if (outcome.status === "rejected") this.#noteFailure(call, outcome.reason);
    if (call.cut) {
      // The ORM has rolled back to its savepoint after any error in between. If not, the next statement shows it.
      fate.recovered();
      fate.aborted(abortedBy);
    } else if (outcome.status === "rejected" || reading.ending !== "never") {
      await this.#askDatabase(gate, reading, answer);
    }
    call.ticket.done();
    return answer;
  }

  #noteFailure({ ticket, serial, accompanied }: OpenCall, error: unknown): void {
    ticket.failed(error);
    if (!isMysqlDeadlock(error)) return;
    // After a deadlock, MySQL commits each statement that the driver had queued behind it.
    if (serial && !accompanied) this.#link.fate.rolledBack(error);
    else this.#link.fate.endedOutside();
  }

  /** Has the session look into a call that is over, unless its probe could come between another's savepoint and release. */
  async #askDatabase(gate: QueryGate, reading: Reading, answer: Promise<unknown>): Promise<void> {
    if (this.#count() === 0) await Promise.allSettled([this.#link.query(gate, { reading, send: () => answer })]);
  }

  /** Nested transactions send nothing while their callbacks run, and so do not count. */
  #count(): number {
    let count = this.#queued;
    for (const { cut } of this.#open) if (!cut && ++count > 1) break;
    return count;
  }

  #noteCompany(): void {
    if (this.#count() > 1) for (const call of this.#open) call.accompanied = !call.cut;
  }

  /** Notes that the rest of each open call will land in the savepoint that is being set. */
  savepointSet(): void {
    for (const { cut, claim } of this.#open) if (!cut) claim();
  }

  /** Fails the nested transactions of work that has failed, and gives a promise if any of that work's calls is still in flight. */
  windDown(): Promise<unknown> | undefined {
    const answers = [];
    for (const { ticket, answer, cut } of this.#open) {
      const reason = refusalBy(() => ticket.check()) ?? this.#link.whyOver();
      if (!reason) continue;
      cut?.(reason);
      answers.push(answer);
    }
    return answers.length > 0 ? Promise.allSettled(answers) : undefined;
  }
}

/** Gives a ticket for a call that has already started, and may itself have aborted the transaction. */
function admit(gate: QueryGate): QueryTicket {
  try {
    return gate.admit(true);
  } catch (refusal) {
    const check = () => {
      throw refusal;
    };
    return { check, failed() {}, done() {} };
  }
}
