import { ormManager } from "@mon/transactional/orm";
import type { NodePgDatabase } from "drizzle-orm/node-postgres";

export const drizzlePostgresManager = <Schema extends Record<string, unknown>>(db: NodePgDatabase<Schema>) =>
  ormManager({
    client: db,
    transaction: (work, { isolation, readOnly }) =>
      db.transaction(work, { ...(isolation && { isolationLevel: isolation }), ...(readOnly && { accessMode: "read only" }) }),
    execute: (tx, text) => tx.execute(text),
  });
