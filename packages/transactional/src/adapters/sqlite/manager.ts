import { PropagationError } from "../../errors.js";
import type { AmbientManager } from "../../transaction/manager.js";
import { withAmbient } from "../ambient/manager.js";
import { sourceOf } from "../ambient/overlay.js";
import { sqliteAmbient } from "../ambient/sqlite.js";
import { Session } from "../sql/session.js";
import { sessionManager } from "../sql/session-manager.js";
import { SqliteConnection } from "./connection.js";
import { checkDatabase, isOpen, type SqliteDatabase } from "./driver.js";
import { OwnStatements } from "./own-statements.js";
import { SqliteWatcher } from "./watcher.js";

/**
 * Makes a manager that runs transactions on a better-sqlite3 or `node:sqlite` database, one at a time. Outside a transaction,
 * query `manager.client` and not the database itself, which would join whichever transaction is open.
 *
 * @example
 * await transfer.withManager(sqliteManager(new Database("bank.db")), { retry: {} }).execute();
 */
export function sqliteManager<Database extends SqliteDatabase>(given: Database): AmbientManager<Database> {
  const database = sourceOf(given);
  checkDatabase(database);
  const own = new OwnStatements(database);
  const manager = sessionManager<Database, Database>({
    identity: database,
    exclusive: true,
    open: (options) => new Session(options, new SqliteConnection(database, own, options), new SqliteWatcher(database, own)),
    outside() {
      if (!isOpen(database)) return database;
      throw new PropagationError(
        "Someone else's transaction is open on this database, and a query would join it. Use a transaction",
      );
    },
  });
  return withAmbient(manager, sqliteAmbient(database));
}
