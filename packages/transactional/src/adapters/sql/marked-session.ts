import { isMysqlDeadlock, saysAborted, saysRolledBack, saysSavepointGone } from "./driver-errors.js";
import { Session } from "./session.js";
import { mayEnd, namesAnEnd } from "./statements.js";

const marker = "mon_transaction";
const probe = "mon_probe";

/**
 * A session whose driver does not say what became of the transaction, so that it asks with savepoints. One set just after BEGIN
 * is still there at the end only if the transaction is the same one.
 */
export abstract class MarkedSession<Client extends object> extends Session<Client> {
  #marked = false;

  /** Sets the savepoint that `verify` looks for. */
  protected async mark(): Promise<void> {
    await this.send(`SAVEPOINT ${marker}`);
    this.#marked = true;
  }

  protected override async verify(ending: "commit" | "rollback"): Promise<void> {
    if (!this.#marked) return;
    try {
      await this.life.race(this.send(`${ending === "commit" ? "RELEASE" : "ROLLBACK TO"} SAVEPOINT ${marker}`));
      this.#marked = false;
    } catch (error) {
      if (saysSavepointGone(error)) this.endedOutside();
      else if (saysAborted(error)) this.abortedBy ??= error;
      else throw error;
    }
  }

  protected inspect(sql: string | undefined, failed?: { error: unknown }): Promise<void> | void {
    if (this.verdict) return;
    // With autocommit off, a probe would start another transaction and find that one open.
    if (isMysqlDeadlock(failed?.error)) return this.ended(sql, failed?.error);
    if (failed || (sql !== undefined && mayEnd(sql))) return this.#probe(sql, failed?.error);
  }

  /** Asks whether the transaction is still open. Outside one, MySQL forgets a savepoint at once and PostgreSQL refuses it. */
  async #probe(sql: string | undefined, cause: unknown): Promise<void> {
    try {
      await this.life.race(this.send(`SAVEPOINT ${probe}`));
      await this.life.race(this.send(`RELEASE SAVEPOINT ${probe}`));
      this.abortedBy = undefined;
    } catch (error) {
      if (saysAborted(error)) this.abortedBy ??= cause ?? error;
      else if (saysSavepointGone(error)) this.ended(sql, cause);
      else this.lose(cause ?? error);
    }
  }

  /** Notes that the transaction is gone, after `sql` failed with `cause` or succeeded. */
  protected ended(sql: string | undefined, cause: unknown): void {
    if (saysRolledBack(cause) && !namesAnEnd(sql ?? "")) this.verdict ??= this.failedEarlier(cause);
    else this.endedOutside();
  }
}
