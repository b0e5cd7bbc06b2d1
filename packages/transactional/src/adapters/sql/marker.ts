import type { Failure, Link, Query, Watcher } from "./connection.js";
import { isMysqlDeadlock, saysAborted, saysOrmRolledBack, saysRolledBack, saysSavepointGone } from "./driver-errors.js";
import { eagerly, type Routine } from "./eagerly.js";
import type { Fate } from "./fate.js";
import type { Reading } from "./statements.js";

const marker = "mon_transaction";
const probe = "mon_probe";

/** Notes that the transaction is gone, after a query with this `reading` failed with `cause` or succeeded. */
export function noteEnd(fate: Fate, reading: Reading | undefined, cause: unknown): void {
  const namesAnEnd = reading?.ending === "later" || reading?.ending === "surely";
  if (saysRolledBack(cause) && !namesAnEnd) fate.rolledBack(cause);
  else fate.endedOutside();
}

/**
 * Watches a transaction whose driver does not say what became of it, by asking with savepoints. One set just after BEGIN is still
 * there at the end only if the transaction is the same one.
 */
export class MarkerWatcher implements Watcher {
  #marked = true;

  begun(link: Link): unknown {
    return link.send(`SAVEPOINT ${marker}`);
  }

  after({ reading }: Query, failure: Failure | undefined, link: Link): unknown {
    if (!failure) link.fate.recovered();
    if (link.fate.verdict) return undefined;
    // With autocommit off, a probe would start another transaction and find that one open.
    if (isMysqlDeadlock(failure?.error)) return noteEnd(link.fate, reading, failure?.error);
    const { abortedBy } = link.fate;
    const isKnown = !failure || (!!abortedBy && (failure.error === abortedBy || saysAborted(failure.error)));
    return isKnown && reading.ending === "never" ? undefined : eagerly(askIfOpen(link, reading, failure?.error));
  }

  verify(ending: "commit" | "rollback", link: Link): unknown {
    return this.#marked ? eagerly(this.#findMarker(ending, link)) : undefined;
  }

  *#findMarker(ending: "commit" | "rollback", link: Link): Routine {
    try {
      yield link.send(`${ending === "commit" ? "RELEASE" : "ROLLBACK TO"} SAVEPOINT ${marker}`);
      this.#marked = false;
    } catch (error) {
      if (saysSavepointGone(error)) link.fate.endedOutside();
      else if (saysAborted(error)) link.fate.aborted(error);
      else if (saysOrmRolledBack(error)) link.fate.rolledBack(error);
      else throw error;
    }
  }
}

/** Asks whether the transaction is still open. Outside one, MySQL forgets a savepoint at once and PostgreSQL refuses it. */
function* askIfOpen(link: Link, reading: Reading, cause: unknown): Routine {
  try {
    yield link.send(`SAVEPOINT ${probe}`);
    yield link.send(`RELEASE SAVEPOINT ${probe}`);
    link.fate.recovered();
  } catch (error) {
    if (saysAborted(error)) link.fate.aborted(cause ?? error);
    else if (saysSavepointGone(error)) noteEnd(link.fate, reading, cause);
    else link.lose(cause ?? error);
  }
}
