import { Kysely, MysqlDialect, type MysqlPool, PostgresDialect } from "kysely";
import type mysql from "mysql2/promise";
import type pg from "pg";
import Cursor from "pg-cursor";

export const kyselyOnPg = <Tables>(ambient: pg.Pool) =>
  new Kysely<Tables>({ dialect: new PostgresDialect({ pool: ambient, cursor: Cursor }) }); // `cursor` is for streams

// Kysely's declaration of a pool does not fit mysql2's, with or without mon.
export const kyselyOnMysql = <Tables>(ambient: mysql.Pool) =>
  new Kysely<Tables>({ dialect: new MysqlDialect({ pool: ambient.pool as unknown as MysqlPool }) });
