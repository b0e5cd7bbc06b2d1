import { PGlite } from "@electric-sql/pglite";
import { pgManager } from "@mon/transactional/pg";
import { pgliteManager } from "@mon/transactional/pglite";
import { drizzle as onPg } from "drizzle-orm/node-postgres";
import { drizzle as onPglite } from "drizzle-orm/pglite";
import pg from "pg";
import { queryLogger as logger } from "./tracing.js";

function connect(url: string | undefined) {
  if (!url) {
    const embedded = new PGlite();
    const manager = pgliteManager(embedded);
    return { manager, db: onPglite(manager.ambient, { logger }), closeDatabase: () => embedded.close() };
  }
  const pool = new pg.Pool({ connectionString: url, connectionTimeoutMillis: 5_000 });
  // Without a listener, an idle connection that dies would crash the process.
  pool.on("error", (error) => console.warn("An idle connection died:", error.message));
  const manager = pgManager(pool);
  return { manager, db: onPg(manager.ambient, { logger }), closeDatabase: () => pool.end() };
}

/** `db` is on the ambient client, so each of its queries joins the transaction that its caller runs in. */
export const { manager, db, closeDatabase } = connect(process.env.DATABASE_URL);
