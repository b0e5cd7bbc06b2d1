import { postgresManager } from "@mon/transactional/postgres";
import { drizzle } from "drizzle-orm/postgres-js";
import type postgres from "postgres";

export const managerOnPostgres = (sql: postgres.Sql) => postgresManager(sql);
export const drizzleOnPostgres = (ambient: postgres.Sql) => drizzle(ambient);
