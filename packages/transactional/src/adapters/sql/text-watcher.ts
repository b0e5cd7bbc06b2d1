import type { Failure, Link, Query, Watcher } from "./connection.js";
import { saysAborted, saysSavepointGone } from "./driver-errors.js";

const marker = "mon_statement";

/**
 * Watches a PostgreSQL transaction by its texts. In a transaction block no routine may commit, so only a text that spells out
 * an end can bring one. Only such a text gets a savepoint, as some statements do not run in the subtransaction that this makes.
 */
export class TextWatcher implements Watcher {
  readonly #canDie: boolean;
  #isMarked = false;

  /** A connection that `canDie` is one across a network. */
  constructor({ canDie }: { readonly canDie: boolean }) {
    this.#canDie = canDie;
  }

  before({ reading }: Query, link: Link): unknown {
    this.#isMarked = false;
    return reading.namesEnd && reading.ending !== "surely" ? this.#mark(link) : undefined;
  }

  async #mark(link: Link): Promise<void> {
    // This fails in the aborted state, and the text is then not sent.
    await link.send(`SAVEPOINT ${marker}`);
    this.#isMarked = true;
    link.fate.mayEnd();
  }

  after({ reading }: Query, failure: Failure | undefined, link: Link): unknown {
    if (link.fate.verdict) return undefined;
    if (this.#isMarked) return findMarker(failure, link);
    if (failure) return askIfAborted(failure, link, this.#canDie);
    if (reading.rollsBackToSavepoint) link.fate.recovered();
    return undefined;
  }
}

async function findMarker(failure: Failure | undefined, link: Link): Promise<void> {
  try {
    await link.send(`${failure ? "ROLLBACK TO" : "RELEASE"} SAVEPOINT ${marker}`);
    link.fate.accountedFor();
    // That has taken the server out of its aborted state, which the steps must not profit from.
    if (failure) link.fate.spoiled(failure.error);
  } catch (error) {
    if (saysSavepointGone(error)) link.fate.endedOutside();
    else link.lose(failure?.error ?? error);
  }
}

/** An error may be the driver's own, as for a value that it cannot convert, and from a worker only its message arrives. */
async function askIfAborted({ error }: Failure, link: Link, canDie: boolean): Promise<void> {
  try {
    // Unlike a query, this takes no snapshot.
    await link.send("SHOW transaction_read_only");
  } catch (answer) {
    if (canDie && !saysAborted(answer)) link.lose(error);
    else link.fate.aborted(error);
  }
}
