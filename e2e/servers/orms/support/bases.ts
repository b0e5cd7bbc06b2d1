import { PGlite } from "@electric-sql/pglite";
import { mysqlManager } from "@mon/transactional/mysql";
import { pgManager } from "@mon/transactional/pg";
import { pgliteManager } from "@mon/transactional/pglite";
import mysql from "mysql2/promise";
import pg from "pg";
import { mariadb, postgres, type Row, rowsOfMysql } from "../../managers/support/databases.js";
import { mysqlPoolUse, mysqlTarget, pgPoolUse, pgTarget } from "../../managers/support/drivers.js";
import { poolSize } from "../../managers/support/target.js";
import type { Base } from "./orm.js";

export const onPg: Base<pg.Pool> = {
  name: "PostgreSQL",
  database: postgres,
  capabilities: [...pgTarget.capabilities, "lent connections"],
  observe: () => postgres.connect(),
  open(url) {
    const pool = new pg.Pool({ connectionString: url, max: poolSize }).on("error", () => {});
    const twin = () => pgManager(pool);
    return {
      manager: twin(),
      twin,
      source: pool,
      runBeside: async (sql) => (await twin().ambient.query(sql)).rows,
      checkedOut: pgPoolUse(pool).checkedOut,
      close: () => pool.ending || pool.end(),
    };
  },
};

export const onMysql: Base<mysql.Pool> = {
  name: "MariaDB",
  database: mariadb,
  capabilities: [...mysqlTarget.capabilities, "lent connections"],
  observe: () => mariadb.connect(),
  open(url) {
    const pool = mysql.createPool({ uri: url, connectionLimit: poolSize });
    const twin = () => mysqlManager(pool);
    const isClosed = () => (pool.pool as unknown as { _closed: boolean })._closed;
    return {
      manager: twin(),
      twin,
      source: pool,
      runBeside: (sql) => twin().ambient.query(sql).then(rowsOfMysql),
      checkedOut: () => (isClosed() ? 0 : mysqlPoolUse(pool).checkedOut()),
      close: () => isClosed() || pool.end(),
    };
  },
};

/** PGlite takes seconds to start, so one serves every test. With no second connection, it is its own observer. */
export function onPglite(): Base<PGlite> {
  let db: PGlite;
  const run = async (client: PGlite, sql: string) => ((await client.exec(sql)).at(-1)?.rows ?? []) as Row[];
  const twin = () => pgliteManager(db);
  return {
    name: "PGlite",
    database: { tables: postgres.tables, errors: postgres.errors },
    capabilities: ["postgres", "deferred constraints", "one connection", "statement text"],
    async observe() {
      db = await PGlite.create();
      return { run: (sql) => run(db, sql), close: () => db.close() };
    },
    open: () => ({
      manager: twin(),
      twin,
      source: db,
      runBeside: (sql) => run(twin().ambient, sql),
      checkedOut: () => Number(db.isInTransaction()),
      close() {},
    }),
  };
}
