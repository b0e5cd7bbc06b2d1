import type { AmbientManager, BeginOptions } from "../../transaction/manager.js";
import { withAmbient } from "../ambient/manager.js";
import { sourceOf } from "../ambient/overlay.js";
import { pgliteAmbient } from "../ambient/pglite.js";
import { ParkedConnection } from "../sql/parked.js";
import { Session } from "../sql/session.js";
import { checkDriver, sessionManager } from "../sql/session-manager.js";
import { postgresModes } from "../sql/statements.js";
import { TextWatcher } from "../sql/text-watcher.js";
import { viewOf } from "./view.js";

/** What mon needs of PGlite's `Transaction`. */
export interface PgliteClient {
  exec(sql: string): Promise<unknown>;
}

/** What mon needs of a PGlite database. */
export interface PgliteDatabase<Client extends PgliteClient = PgliteClient> {
  transaction(work: (client: Client) => Promise<void>): Promise<unknown>;
}

// Going through PGlite's own `transaction` makes queries on the database itself wait, where they would otherwise join.
function connect<Client extends PgliteClient>(database: PgliteDatabase<Client>, options: BeginOptions): ParkedConnection<Client> {
  const modes = postgresModes(options);
  return new ParkedConnection<Client>({
    transaction: (work) => database.transaction(work),
    send: (client, sql) => client.exec(sql),
    prepare: (client) => modes && client.exec(`SET TRANSACTION${modes}`),
    view: (connection, gate, link) => viewOf(connection.client, gate, link),
  });
}

/**
 * Makes a manager that runs transactions on a PGlite database, one at a time. In a step, query `tx.client` or `manager.client`:
 * a query on the database itself waits for the transaction to end, and so hangs.
 *
 * @example
 * await transfer.withManager(pgliteManager(new PGlite())).execute();
 */
export function pgliteManager<Client extends PgliteClient, Database>(
  given: PgliteDatabase<Client> & Database,
): AmbientManager<Client, Database> {
  const database = sourceOf(given);
  checkDriver("pgliteManager to get a PGlite database", database, "transaction", "exec", "query");
  const manager = sessionManager<Client, Database>({
    identity: database,
    exclusive: true,
    open: (options) => new Session(options, connect<Client>(database, options), new TextWatcher({ canDie: false })),
    outside: () => database,
  });
  return withAmbient(manager, pgliteAmbient(database));
}
