import type { DriverManager, QueryGate } from "../transaction/manager.js";
import { guard, invoke } from "./sql/guard.js";
import { ParkedSession } from "./sql/parked-session.js";
import { checkDriver, sessionManager } from "./sql/session-manager.js";
import { postgresModes } from "./sql/statements.js";

export type { DriverManager };

/** What mon needs of PGlite's `Transaction`. */
export interface PgliteClient {
  exec(sql: string): Promise<unknown>;
}

/** What mon needs of a PGlite database. */
export interface PgliteDatabase<Client extends PgliteClient = PgliteClient> {
  transaction(work: (client: Client) => Promise<void>): Promise<unknown>;
}

// Going through PGlite's own `transaction` makes queries on the database itself wait, where they would otherwise join.
class PgliteSession<Client extends PgliteClient> extends ParkedSession<Client> {
  view(gate: QueryGate): Client {
    const route =
      (method: string, textOf: (first: never) => string | undefined) =>
      (...args: unknown[]) =>
        this.query(gate, textOf(args[0] as never), () => invoke(this.client, method, args));
    const text = (sql: unknown) => (typeof sql === "string" ? sql : undefined);
    return guard(this.client, {
      query: route("query", text),
      exec: route("exec", text),
      // A template can hold raw SQL, so its text is not known.
      sql: route("sql", () => undefined),
      listen: route("listen", () => undefined),
      rollback: route("rollback", () => "ROLLBACK"),
    });
  }

  protected send(sql: string): Promise<unknown> {
    return this.client.exec(sql);
  }

  protected override prepare(): unknown {
    const modes = postgresModes(this.options);
    return modes && this.send(`SET TRANSACTION${modes}`);
  }
}

/**
 * Makes a manager that runs transactions on a PGlite database, one at a time. In a step, query `tx.client` or `manager.client`:
 * a query on the database itself waits for the transaction to end, and so hangs.
 *
 * @example
 * await transfer.withManager(pgliteManager(new PGlite())).execute();
 */
export function pgliteManager<Client extends PgliteClient, Database>(
  database: PgliteDatabase<Client> & Database,
): DriverManager<Client, Database> {
  checkDriver("pgliteManager to get a PGlite database", database, "transaction", "exec", "query");
  return sessionManager<Client, Database>({
    identity: database,
    exclusive: true,
    open: (options) => new PgliteSession<Client>((work) => database.transaction(work), options),
    outside: () => database,
  });
}
