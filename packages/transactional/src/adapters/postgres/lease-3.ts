import { type DriverQuery, type DriverSql, type Handler, handlerOf } from "./driver.js";
import type { Lease } from "./lease.js";

/** Runs the next query of a connection's owner. Unless it has `release`, the connection returns to the pool at the transaction's end. */
type Owner = (() => void) & { release?: boolean };

/** A connection of version 3. After it has closed, the same object connects again for someone else. */
interface Wire {
  reserved: Owner | null;
  onclose: unknown;
  terminate(): void;
}

declare function setImmediate(callback: () => void): unknown;

const gone = () => Object.assign(new Error("The transaction's connection has closed"), { code: "CONNECTION_CLOSED" });

class Lease3 implements Lease {
  readonly #wire: Wire;
  readonly #owner: Owner;
  readonly #scoped: DriverSql;
  readonly #handler: Handler;
  readonly #begin: DriverQuery;
  readonly #closed: Promise<unknown>;

  constructor(wire: Wire & { reserved: Owner }, scoped: DriverSql, begin: DriverQuery, closed: Promise<unknown>) {
    this.#wire = wire;
    this.#owner = wire.reserved;
    this.#scoped = scoped;
    this.#handler = handlerOf(scoped);
    this.#begin = begin;
    this.#closed = closed;
    // After a step's own COMMIT, mon's next statement would otherwise land in someone else's transaction.
    this.#owner.release = true;
  }

  get #isOurs(): boolean {
    return this.#wire.reserved === this.#owner;
  }

  begin(onLost: (error: unknown) => void): void {
    if (!this.#isOurs) throw gone();
    this.#closed.catch(onLost);
  }

  send(query: DriverQuery): void {
    if (this.#isOurs) this.#handler(query);
    else query.reject(gone());
  }

  expectEnd(): void {
    this.#owner.release = false;
  }

  // A query's own `cancel` works once only, and tells nobody when it is done.
  cancel(): unknown {
    return this.#begin.canceller?.({ state: this.#begin.state, active: true });
  }

  /** At the end of its transaction the connection has gone back by itself. */
  release(doubt?: Error): void {
    const wire = this.#wire;
    // The driver leaves its listener there, which would keep the transaction in memory.
    if (!wire.reserved) wire.onclose = null;
    if (!this.#isOurs) return;
    if (!doubt && this.#owner.release) {
      // It came after its transaction had stopped waiting. The driver handles the failure of a query in its scope.
      this.expectEnd();
      this.#scoped.unsafe("ROLLBACK").handle();
      return;
    }
    const closing = (wire.reserved = Object.assign(() => {}, { release: true }));
    // The driver writes in an immediate. A connection that is closed before that never writes again, even after it reconnects.
    setImmediate(() => wire.reserved === closing && wire.terminate());
  }
}

/**
 * Goes through `sql.begin`, as `reserve` can wait for ever after a connection has died. Its callback never returns, since `begin`
 * would then send its own COMMIT or ROLLBACK, also on a connection that is another's by now.
 */
function begin(sql: DriverSql, modes: string): Promise<Lease> {
  return new Promise((resolve, reject) => {
    let wire: Wire | undefined;
    let statement: DriverQuery;
    function park(scoped: DriverSql): Promise<never> {
      if (wire?.reserved) resolve(new Lease3(wire as Wire & { reserved: Owner }, scoped, statement, closed));
      else reject(gone());
      return new Promise(() => {});
    }

    // `begin` learns of its connection from an option of the query that it makes at once, and mon listens in.
    const unsafe: unknown = Reflect.get(sql, "unsafe");
    const makeQuery = sql.unsafe.bind(sql);
    sql.unsafe = (text, values, options) => {
      const { onexecute } = options as { onexecute: (given: Wire) => unknown };
      return (statement = makeQuery(text, values, { ...options, onexecute: (given: Wire) => onexecute((wire = given)) }));
    };
    const closed = sql.begin(modes, park);
    Reflect.set(sql, "unsafe", unsafe);
    closed.catch(reject);
  });
}

/** Takes a connection from version 3, and begins a transaction on it. */
export async function lease3(sql: DriverSql, modes: string): Promise<Lease> {
  for (let stale = 0; ; stale++) {
    try {
      return await begin(sql, modes);
    } catch (error) {
      // A connection that was killed in a query keeps the server's last words, and fails its next user with them.
      if ((error as { code?: unknown } | undefined)?.code !== "57P01" || stale >= sql.options.max) throw error;
    }
  }
}
