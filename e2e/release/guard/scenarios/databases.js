import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import mysql from "mysql2/promise";
import pg from "pg";

const { POSTGRES_URL, MYSQL_URL } = process.env;
// Without one, a driver would fall back on its default port.
assert.ok(POSTGRES_URL && MYSQL_URL, "The databases' URLs are not set");

export const pgPool = new pg.Pool({ connectionString: POSTGRES_URL });
const mysqlPool = mysql.createPool(MYSQL_URL);

export const databases = {
  pg: { pool: pgPool, managerOf: (mon) => mon.pgManager(pgPool), rowsOf: ({ rows }) => rows, sleep: "SELECT pg_sleep(600)" },
  mysql: {
    pool: mysqlPool,
    managerOf: (mon) => mon.mysqlManager(mysqlPool),
    rowsOf: ([rows]) => rows,
    sleep: "SELECT SLEEP(600)",
  },
};

/** Gives a scenario a table of its own, and checks the numbers that it leaves there. */
export const storing =
  ({ pool, rowsOf }, expected, scenario) =>
  async (outer, inner) => {
    const table = `guard_${randomUUID().replaceAll("-", "")}`;
    await pool.query(`CREATE TABLE ${table} (n integer PRIMARY KEY)`);
    await scenario(outer, inner, (client, n) => client.query(`INSERT INTO ${table} VALUES (${n})`));
    assert.deepEqual(
      rowsOf(await pool.query(`SELECT n FROM ${table} ORDER BY n`)).map(({ n }) => n),
      expected,
    );
    await pool.query(`DROP TABLE ${table}`);
  };
