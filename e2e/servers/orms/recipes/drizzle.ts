import type { PGlite } from "@electric-sql/pglite";
import { drizzle as onMysql } from "drizzle-orm/mysql2";
import { drizzle as onPg } from "drizzle-orm/node-postgres";
import { drizzle as onPglite } from "drizzle-orm/pglite";
import type mysql from "mysql2/promise";
import type pg from "pg";

export const drizzleOnPg = (ambient: pg.Pool) => onPg(ambient);
export const drizzleOnMysql = (ambient: mysql.Pool) => onMysql(ambient);
export const drizzleOnPglite = (ambient: PGlite) => onPglite(ambient);
