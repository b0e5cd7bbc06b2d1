import { Transactional } from "@mon/transactional";
import { pgManager } from "@mon/transactional/pg";
import { drizzle } from "drizzle-orm/node-postgres";
import { Kysely, PostgresDialect } from "kysely";
import pg from "pg";
import { transferOn as transferOnDrizzle } from "./drizzle-orm.js";
import { transferOn as transferOnKysely } from "./kysely.js";

/** @type {(connectionString: string) => (input: number) => Promise<number>} */
export function throughKysely(connectionString) {
  const manager = pgManager(new pg.Pool({ connectionString }));
  const db = new Kysely({ dialect: new PostgresDialect({ pool: manager.ambient }) });
  return async (input) => (await Transactional.run(manager, () => transferOnKysely(db, input))).orElseThrow();
}

/** @type {(connectionString: string) => (input: number) => Promise<number>} */
export function throughDrizzle(connectionString) {
  const manager = pgManager(new pg.Pool({ connectionString }));
  const db = drizzle(manager.ambient);
  return async (input) => (await Transactional.run(manager, () => transferOnDrizzle(db, input))).orElseThrow();
}
