import knex from "knex";
import type mysql from "mysql2/promise";
import type pg from "pg";

export const knexOnPg = (ambient: pg.Pool) => knex({ client: "pg", connectionPool: ambient });
export const knexOnMysql = (ambient: mysql.Pool) => knex({ client: "mysql2", connectionPool: ambient });
