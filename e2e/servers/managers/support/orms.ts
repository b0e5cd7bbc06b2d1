import { relations, sql as drizzleSql } from "drizzle-orm";
import { int, mysqlTable } from "drizzle-orm/mysql-core";
import { drizzle as drizzleOnMysql, type MySql2Database } from "drizzle-orm/mysql2";
import { drizzle as drizzleOnPg, type NodePgDatabase } from "drizzle-orm/node-postgres";
import { integer, pgTable } from "drizzle-orm/pg-core";
import makeKnex, { type Knex } from "knex";
import { Kysely, MysqlDialect, type MysqlPool, PostgresDialect, sql } from "kysely";
import mysql from "mysql2/promise";
import Cursor from "pg-cursor";
import { drizzleMysqlManager } from "../recipes/drizzle-mysql.js";
import { drizzlePostgresManager } from "../recipes/drizzle-postgres.js";
import { knexManager } from "../recipes/knex.js";
import { kyselyManager } from "../recipes/kysely.js";
import { poolForOrm } from "../recipes/pg-pool.js";
import { addressOf } from "./address.js";
import { mariadb, postgres, type Row, rowsOfMysql, type Server } from "./databases.js";
import { mysqlPoolUse, on, pgPoolUse } from "./drivers.js";
import { poolSize, type Target } from "./target.js";

const nameOf = (orm: string, server: Server) => `${orm} on ${server === postgres ? "PostgreSQL" : "MariaDB"}`;
const pgPool = (url: string) => poolForOrm({ ...addressOf(url), max: poolSize });
const mysqlPool = (url: string) => mysql.createPool({ ...addressOf(url), connectionLimit: poolSize });

export interface Tables {
  notes: { id: number };
  counters: { id: number; total: number };
}

function kyselyDialect(server: Server, url: string) {
  if (server === postgres) {
    const pool = pgPool(url);
    return { dialect: new PostgresDialect({ pool, cursor: Cursor }), ...pgPoolUse(pool) };
  }
  const pool = mysqlPool(url);
  // Kysely's idea of a pool has drifted from mysql2's declarations.
  return { dialect: new MysqlDialect({ pool: pool.pool as unknown as MysqlPool }), ...mysqlPoolUse(pool) };
}

export const kyselyTargets = [postgres, mariadb].map((server): Target<Kysely<Tables>> => ({
  name: nameOf("Kysely", server),
  ...on(server, "safe begin"),
  open(url) {
    const { dialect, ...use } = kyselyDialect(server, url);
    const db = new Kysely<Tables>({ dialect });
    return {
      manager: kyselyManager(db),
      twin: () => kyselyManager(db),
      source: db,
      run: async (client, text) => (await sql.raw<Row>(text).execute(client)).rows,
      insert: (client, id) => client.insertInto("notes").values({ id }).execute(),
      ...use,
    };
  },
}));

export const knexTargets = [postgres, mariadb].map((server): Target<Knex.Transaction> => ({
  name: nameOf("Knex", server),
  ...on(server, "safe begin", "nested transactions"),
  open(url) {
    const client = server === postgres ? "pg" : "mysql2";
    const knex = makeKnex({ client, connection: addressOf(url), pool: { min: 0, max: poolSize }, log: { warn() {} } });
    return {
      manager: knexManager(knex),
      twin: () => knexManager(knex),
      source: knex,
      run: (trx, text) => trx.raw(text).then((answer) => (server === postgres ? answer.rows : rowsOfMysql(answer))),
      insert: (trx, id) => trx("notes").insert({ id }),
      nest: (trx, work) => trx.transaction(work),
      checkedOut: () => knex.client.pool.numUsed(),
      close: () => knex.destroy(),
    };
  },
}));

const pgNotes = pgTable("notes", { id: integer().primaryKey() });
const pgCounters = pgTable("counters", { id: integer().primaryKey(), total: integer().notNull() });
export const pgSchema = {
  notes: pgNotes,
  counters: pgCounters,
  links: relations(pgNotes, ({ one }) => ({ counter: one(pgCounters, { fields: [pgNotes.id], references: [pgCounters.id] }) })),
};
export const mysqlSchema = {
  notes: mysqlTable("notes", { id: int().primaryKey() }),
  counters: mysqlTable("counters", { id: int().primaryKey(), total: int().notNull() }),
};

export const drizzlePostgresTarget: Target<NodePgDatabase<typeof pgSchema>> = {
  name: nameOf("Drizzle", postgres),
  ...on(postgres, "nested transactions"),
  open(url) {
    const pool = pgPool(url);
    const db = drizzleOnPg(pool, { schema: pgSchema });
    return {
      manager: drizzlePostgresManager(db),
      twin: () => drizzlePostgresManager(db),
      source: db,
      run: async (tx, text) => (await tx.execute(drizzleSql.raw(text))).rows,
      insert: (tx, id) => tx.insert(pgSchema.notes).values({ id }),
      nest: (tx, work) => tx.transaction(work),
      ...pgPoolUse(pool),
    };
  },
};

export const drizzleMysqlTarget: Target<MySql2Database<typeof mysqlSchema>> = {
  name: nameOf("Drizzle", mariadb),
  ...on(mariadb, "nested transactions"),
  open(url) {
    const pool = mysqlPool(url);
    const db = drizzleOnMysql(pool, { schema: mysqlSchema, mode: "planetscale" });
    return {
      manager: drizzleMysqlManager(db),
      twin: () => drizzleMysqlManager(db),
      source: db,
      run: (tx, text) => tx.execute(drizzleSql.raw(text)).then(rowsOfMysql),
      insert: (tx, id) => tx.insert(mysqlSchema.notes).values({ id }),
      nest: (tx, work) => tx.transaction(work),
      ...mysqlPoolUse(pool),
    };
  },
};
