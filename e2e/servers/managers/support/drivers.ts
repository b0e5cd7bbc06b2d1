import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { PGlite, type Transaction } from "@electric-sql/pglite";
import { mysqlManager } from "@mon/transactional/mysql";
import { pgManager } from "@mon/transactional/pg";
import { pgliteManager } from "@mon/transactional/pglite";
import { type SqliteDatabase, sqliteManager } from "@mon/transactional/sqlite";
import mysql from "mysql2/promise";
import pg from "pg";
import { mariadb, postgres, type Row, rowsOfMysql, sqlite } from "./databases.js";
import { type Capability, poolSize, type Target } from "./target.js";

/** Gives the part of a target that follows from its server. */
export function on(database: typeof postgres, ...more: Capability[]) {
  const own: Capability[] = database === postgres ? ["postgres", "deferred constraints"] : ["mysql"];
  const capabilities: Capability[] = [...own, "server", "second connection", ...more];
  return { database, capabilities, observe: () => database.connect() };
}

export const pgPoolUse = (pool: pg.Pool) => ({ checkedOut: () => pool.totalCount - pool.idleCount, close: () => pool.end() });

export function mysqlPoolUse(pool: mysql.Pool) {
  // mysql2 has no public count.
  const core = pool.pool as unknown as Record<"_allConnections" | "_freeConnections", { length: number }>;
  return { checkedOut: () => core._allConnections.length - core._freeConnections.length, close: () => pool.end() };
}

/** A pg pool with these settings. */
export const pgTargetWith = (name: string, settings: pg.PoolConfig): Target<pg.PoolClient> => ({
  name,
  ...on(postgres, "own connection", "statement text", "safe begin"),
  open(url) {
    const pool = new pg.Pool({ connectionString: url, max: poolSize, ...settings }).on("error", () => {});
    const twin = () => pgManager(pool);
    return {
      manager: twin(),
      twin,
      source: pool,
      run: async (client, sql) => (await client.query(sql)).rows,
      ...pgPoolUse(pool),
    };
  },
});

export const pgTarget = pgTargetWith("pg", {});
export const pgPipelineTarget = pgTargetWith("pg with pipeline", { pipeline: true });

export const mysqlTarget: Target<mysql.PoolConnection> = {
  name: "mysql2",
  ...on(mariadb, "own connection", "statement text", "safe begin"),
  open(url) {
    const pool = mysql.createPool({ uri: url, connectionLimit: poolSize });
    return {
      manager: mysqlManager(pool),
      twin: () => mysqlManager(pool.pool.promise()),
      source: pool,
      run: (client, sql) => client.query(sql).then(rowsOfMysql),
      ...mysqlPoolUse(pool),
    };
  },
};

/** PGlite takes seconds to start, so one serves every test. With no second connection, it is its own observer. */
export function pgliteTarget(): Target<Transaction> {
  let db: PGlite;
  const run = async (client: Pick<Transaction, "exec">, sql: string) => (await client.exec(sql)).at(-1)?.rows ?? [];
  const twin = () => pgliteManager(db);
  return {
    name: "PGlite",
    capabilities: ["postgres", "deferred constraints", "one connection", "statement text"],
    database: { tables: postgres.tables, errors: postgres.errors },
    async observe() {
      db = await PGlite.create();
      return { run: (sql) => run(db, sql), close: () => db.close() };
    },
    open: () => ({ manager: twin(), twin, source: db, run, checkedOut: () => Number(db.isInTransaction()), close() {} }),
  };
}

interface Statement {
  all(...values: unknown[]): unknown;
  get(...values: unknown[]): unknown;
  run(...values: unknown[]): unknown;
  iterate(...values: unknown[]): Iterator<unknown>;
}

/** What better-sqlite3 and `node:sqlite` have in common. */
export interface Sqlite extends SqliteDatabase {
  prepare(sql: string): Statement;
  close(): unknown;
}

export function sqliteTarget<Database extends Sqlite>(name: string, openFile: (file: string) => Database): Target<Database> {
  let folder: string;
  const connect = () => {
    const db = openFile(path.join(folder, "test.db"));
    db.exec("PRAGMA busy_timeout = 0; PRAGMA foreign_keys = ON; PRAGMA synchronous = OFF");
    return db;
  };
  async function run(db: Sqlite, sql: string): Promise<Row[]> {
    if (sql.startsWith("SELECT")) return (db.prepare(sql).all() as Row[]).map((row) => ({ ...row }));
    db.exec(sql);
    return [];
  }
  return {
    name,
    capabilities: ["sqlite", "deferred constraints", "one connection", "second connection", "statement text"],
    database: sqlite,
    async observe() {
      folder = fs.mkdtempSync(path.join(os.tmpdir(), "mon-managers-"));
      const db = connect();
      const close = () => {
        db.close();
        fs.rmSync(folder, { recursive: true });
      };
      return { run: (sql) => run(db, sql), close };
    },
    open() {
      const db = connect();
      const twin = () => sqliteManager(db);
      return {
        manager: twin(),
        twin,
        source: db,
        run,
        insert: async (client, id) => client.prepare("INSERT INTO notes VALUES (?)").run(id),
        checkedOut: () => Number(db.inTransaction ?? db.isTransaction),
        close: () => db.close(),
      };
    },
  };
}
