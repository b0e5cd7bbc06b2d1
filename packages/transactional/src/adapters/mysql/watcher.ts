import type { Failure, Link, Query, Watcher } from "../sql/connection.js";
import { isConflict, isMysqlDeadlock, saysRolledBack, saysSavepointGone } from "../sql/driver-errors.js";
import type { CoreConnection } from "./driver.js";

const marker = "mon_statement";

/** How often the connection has run each kind of statement that ends a transaction, in stored routines too. */
const countEnds =
  "SHOW SESSION STATUS WHERE Variable_name NOT LIKE '%temporary%' AND Variable_name REGEXP " +
  "'^Com_(begin|commit|rollback$|truncate|lock_|create_|drop_|alter_|rename_|analyze|optimize|repair|check$|flush|grant|revoke)'";

/** A transaction that has touched a table of some engines, such as Aria, can have no new savepoint. */
const refusesSavepoints = (error: unknown) => Reflect.get(Object(error) as object, "errno") === 1178;

const isInTransaction = (status: number | undefined) => status === undefined || (status & 1) === 1;

/**
 * Watches a transaction on MySQL, whose answers say that a transaction is open but not which. A statement that is known to be
 * harmless costs nothing unless it fails. Any other runs after a savepoint, which only the same transaction still has afterwards.
 */
export class MysqlWatcher implements Watcher {
  readonly #core: CoreConnection;
  /** The steps set savepoints of their own. Releasing the marker could take one of those, and a rollback to one the marker. */
  #hasSavepoints = false;
  /** What `countEnds` gave before the running statement, where that has no marker. */
  #endsBefore: string | undefined;

  constructor(core: CoreConnection) {
    this.#core = core;
  }

  before({ sql, reading }: Query, link: Link): unknown {
    this.#checkStatus(link);
    // mon's own statements have no text.
    this.#hasSavepoints ||= reading.savepoints && sql !== undefined;
    if (reading.ending === "never" || reading.ending === "surely" || link.fate.verdict) return undefined;
    return this.#mark(link);
  }

  async #mark(link: Link): Promise<void> {
    const isMarked = !this.#hasSavepoints && (await setMarker(link));
    this.#endsBefore = isMarked ? undefined : await endsSoFar(link);
    link.fate.mayEnd();
  }

  after(query: Query, failure: Failure | undefined, link: Link): unknown {
    if (link.fate.verdict) return undefined;
    const isHarmless = query.reading.ending === "never";
    if (isHarmless && !failure) return this.#checkStatus(link);
    // A deadlock never leaves the transaction standing.
    if (isHarmless && isMysqlDeadlock(failure?.error)) return link.fate.rolledBack(failure?.error);
    const asking = isHarmless ? askIfOpen(query, failure, link) : this.#askIfSame(query, failure, link);
    // With no answer, nothing shows what became of the transaction.
    return asking.then(
      () => link.fate.accountedFor(),
      (error: unknown) => link.lose(failure?.error ?? error),
    );
  }

  async #askIfSame(query: Query, failure: Failure | undefined, link: Link): Promise<void> {
    if (this.#endsBefore !== undefined) {
      if ((await endsSoFar(link)) !== this.#endsBefore) return link.fate.endedOutside();
      return askIfOpen(query, failure, link);
    }
    try {
      await link.send(`RELEASE SAVEPOINT ${marker}`);
    } catch (error) {
      if (!saysSavepointGone(error)) throw error;
      // A conflict takes the marker too. A CALL or EXECUTE that had committed first cannot be told from one that had not.
      if (query.reading.ending === "indirectly" && isConflict(failure?.error)) link.fate.rolledBack(failure?.error);
      else link.fate.endedOutside();
    }
  }

  verify(_: "commit" | "rollback", link: Link): void {
    this.#checkStatus(link);
  }

  /** Notes an end that no text foretold, if the driver has kept the server's last word on that. */
  #checkStatus(link: Link): void {
    if (!isInTransaction(this.#core.serverStatus)) link.fate.endedOutside();
  }
}

/** Tells whether the server has set it. */
async function setMarker(link: Link): Promise<boolean> {
  try {
    await link.send(`SAVEPOINT ${marker}`);
    return true;
  } catch (error) {
    if (refusesSavepoints(error)) return false;
    throw error;
  }
}

async function endsSoFar(link: Link): Promise<string> {
  const [rows] = (await link.send(countEnds)) as unknown[];
  return JSON.stringify(rows);
}

/** Asks whether a statement that has not committed has left the transaction standing, which an error's packet does not say. */
async function askIfOpen({ reading }: Query, failure: Failure | undefined, link: Link): Promise<void> {
  // Unlike a savepoint, this is never refused, and starts no transaction where autocommit is off.
  const [{ serverStatus }] = (await link.send("DO 0")) as [{ serverStatus?: number }];
  if (isInTransaction(serverStatus)) return;
  // The error of a query that timed out is the driver's, and hides the server's.
  if (failure && (reading.plain || saysRolledBack(failure.error))) link.fate.rolledBack(failure.error);
  else link.fate.endedOutside();
}
