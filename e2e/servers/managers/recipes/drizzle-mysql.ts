import { ormManager } from "@mon/transactional/orm";
import type { MySqlTransactionConfig } from "drizzle-orm/mysql-core";
import type { MySql2Database } from "drizzle-orm/mysql2";

export const drizzleMysqlManager = <Schema extends Record<string, unknown>>(db: MySql2Database<Schema>) =>
  ormManager({
    client: db,
    transaction(work, { isolation, readOnly }) {
      // Drizzle's type demands an isolation level, though without one it leaves the server's default.
      const config = { isolationLevel: isolation, accessMode: readOnly ? "read only" : undefined };
      return db.transaction(work, config as MySqlTransactionConfig);
    },
    execute: (tx, text) => tx.execute(text),
  });
