import { closed, PropagationError } from "../../errors.js";
import type { AnyAttempt } from "../../protocol.js";
import { Queue } from "../../queue.js";
import type { QueryGate, QueryTicket } from "../../transaction/manager.js";
import { type Dialect, readSql } from "../sql/statements.js";

/** The error with which MySQL refuses a write in a read-only transaction. */
const readOnlyError = () =>
  Object.assign(new Error("Cannot execute statement in a READ ONLY transaction"), {
    code: "ER_CANT_EXECUTE_IN_READ_ONLY_TRANSACTION",
    errno: 1792,
    sqlState: "25006",
  });

/** What stands for a transaction in a sandbox: a savepoint, or at the bottom the sandbox's own transaction. */
export class Layer implements QueryGate {
  /** Makes the layers in this one come one at a time. */
  readonly turns = new Queue();
  readonly depth: number;
  /** The layer that has the turn. */
  inner: Layer | undefined;
  /** Is an ORM's transaction. Its async context is not known, so other work runs in it, where waiting might never end. */
  shared = false;
  stage: "open" | "keeping" | "undoing" = "open";
  /** Who refuses its writes: the database, or the gate, which judges from the SQL. */
  readOnly: "database" | "gate" | undefined;
  /** Its savepoint has made way for a transaction that may write. */
  suspended = false;
  /** How many savepoints its transaction has open. */
  savepoints = 0;
  /** It sent a query while a layer was open in it. */
  overlapped = false;
  /** The outer layers that wrote while it was open, whose writes its rollback would take. */
  readonly covered = new Set<Layer>();
  /** Why it cannot be kept. */
  doom: Error | undefined;
  /** The transaction of mon's that it stands for, until that ends. */
  attempt: AnyAttempt | undefined;
  /** Tells its transaction that the sandbox has ended. */
  onLost: ((error: Error) => void) | undefined;

  constructor(
    readonly name: string,
    readonly dialect: Dialect,
    readonly parent?: Layer,
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
  }

  admit(mayWrite: boolean, sql?: string): QueryTicket {
    return this.admitThrough(undefined, mayWrite, sql);
  }

  /** Admits a query that `gate`, its transaction's own, must admit too. */
  admitThrough(gate: QueryGate | undefined, mayWrite: boolean, sql: string | undefined): QueryTicket {
    if (this.stage !== "open") throw closed();
    const reading = sql === undefined ? undefined : readSql(sql, this.dialect);
    if (reading?.ending === "surely" || reading?.ending === "later") {
      throw new PropagationError(
        "This statement would end the sandbox's transaction, and could commit it. Run it before sandbox()",
      );
    }
    if (this.readOnly === "gate" && reading?.changes) throw readOnlyError();

    const ticket = gate?.admit(mayWrite, sql);
    if (this.inner) this.overlapped = true;
    if (mayWrite) for (let open = this.inner; open; open = open.inner) open.covered.add(this);
    return {
      check: () => {
        if (this.stage === "undoing") throw closed();
        ticket?.check();
      },
      abandoned: () => this.stage === "undoing" || (ticket?.abandoned?.() ?? false),
      failed: (error) => ticket?.failed(error),
      done: () => ticket?.done(),
    };
  }
}
