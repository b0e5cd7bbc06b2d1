// JavaScript, so that the workers load it as it is.
import { mysqlManager } from "@mon/transactional/mysql";
import { pgManager } from "@mon/transactional/pg";
import mysql from "mysql2/promise";
import pg from "pg";

/** What the soak needs of each database. `open` gives a pool that reports the server's id of each connection it makes. */
export const databases = {
  PostgreSQL: {
    variable: "POSTGRES_URL",
    open(url, size, onConnection = (_id) => {}) {
      const pool = new pg.Pool({ connectionString: url, max: size, idleTimeoutMillis: 0 });
      pool.on("error", () => {}).on("connect", (client) => onConnection(client.processID));
      return { pool, manager: pgManager(pool), checkedOut: () => pool.totalCount - pool.idleCount + pool.waitingCount };
    },
    rows: async (client, sql) => (await client.query(sql)).rows,
    connections: "select pid as id from pg_stat_activity",
    inTransaction: "select pid as id from pg_stat_activity where state like 'idle in transaction%' or xact_start is not null",
    kill: (id) => `select pg_terminate_backend(${id})`,
  },
  MariaDB: {
    variable: "MYSQL_URL",
    open(url, size, onConnection = (_id) => {}) {
      const pool = mysql.createPool({ uri: url, connectionLimit: size });
      pool.on("connection", (connection) => onConnection(connection.threadId));
      // mysql2 has no public count of these.
      const { _allConnections: all, _freeConnections: free, _connectionQueue: waiting } = pool.pool;
      return { pool, manager: mysqlManager(pool), checkedOut: () => all.length - free.length + waiting.length };
    },
    rows: async (client, sql) => (await client.query(sql))[0],
    connections: "select id from information_schema.processlist",
    inTransaction: "select trx_mysql_thread_id as id from information_schema.innodb_trx",
    kill: (id) => `kill connection ${id}`,
  },
};
