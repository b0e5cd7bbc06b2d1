import { sql } from "drizzle-orm";
import { int, mysqlTable, type MySqlTransactionConfig } from "drizzle-orm/mysql-core";
import type { MySql2Database } from "drizzle-orm/mysql2";
import { integer, type PgDatabase, type PgQueryResultHKT, pgTable } from "drizzle-orm/pg-core";
import { type Row, rowsOfMysql } from "../../managers/support/databases.js";
import { drizzleOnMysql, drizzleOnPg, drizzleOnPglite } from "../recipes/drizzle.js";
import { onMysql, onPg, onPglite } from "../support/bases.js";
import { defineOrm, type Modes, type Repository } from "../support/orm.js";

const pgNotes = pgTable("notes", { id: integer().primaryKey() });
const mysqlNotes = mysqlTable("notes", { id: int().primaryKey() });

const configOf = (modes: Modes | undefined) =>
  modes && {
    ...(modes.isolation && { isolationLevel: modes.isolation }),
    ...(modes.readOnly && { accessMode: "read only" as const }),
  };

/** Gives the repository of any of Drizzle's drivers for PostgreSQL. */
export function pgRepository<Kind extends PgQueryResultHKT>(db: PgDatabase<Kind>): Repository {
  return {
    async run(text) {
      const answer = (await db.execute(sql.raw(text))) as { rows?: Row[] } & Row[];
      return answer.rows ?? [...answer];
    },
    insert: (id) => db.insert(pgNotes).values({ id }),
    ids: async () => (await db.select().from(pgNotes).orderBy(pgNotes.id)).map(({ id }) => id),
    transaction: (work, modes) => db.transaction((tx) => work(pgRepository(tx)), configOf(modes)),
  };
}

function mysqlRepository(db: MySql2Database): Repository {
  const select = () => db.select().from(mysqlNotes).orderBy(mysqlNotes.id);
  return {
    run: (text) => db.execute(sql.raw(text)).then(rowsOfMysql),
    insert: (id) => db.insert(mysqlNotes).values({ id }),
    ids: async () => (await select()).map(({ id }) => id),
    async *stream() {
      for await (const { id } of select().iterator()) yield id;
    },
    transaction: (work, modes) => db.transaction((tx) => work(mysqlRepository(tx)), configOf(modes) as MySqlTransactionConfig),
  };
}

export const drizzle = [
  defineOrm({
    name: "Drizzle",
    base: onPg,
    capabilities: ["nested transactions", "shutdown"],
    setUp(ambient) {
      const db = drizzleOnPg(ambient);
      return { db: pgRepository(db), shutDown: () => db.$client.end() };
    },
  }),
  defineOrm({
    name: "Drizzle",
    base: onMysql,
    capabilities: ["nested transactions", "streams", "shutdown"],
    setUp(ambient) {
      const db = drizzleOnMysql(ambient);
      return { db: mysqlRepository(db), shutDown: () => db.$client.end() };
    },
  }),
  defineOrm({
    name: "Drizzle",
    base: onPglite(),
    capabilities: ["nested transactions", "single statements"],
    setUp: (ambient) => ({ db: pgRepository(drizzleOnPglite(ambient)) }),
  }),
] as const;
