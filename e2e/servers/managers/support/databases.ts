import mysql from "mysql2/promise";
import pg from "pg";
import { serverUrl } from "../../../support/urls.js";

export type Row = Record<string, unknown>;

/** A connection that mon knows nothing of. */
export interface Connection {
  run(sql: string): Promise<Row[]>;
  close(): unknown;
}

/** What a kind of database calls things. An error is known by its `code`, or by its message where the drivers' codes differ. */
export interface Dialect {
  readonly tables: string[];
  readonly errors: Record<"duplicate" | "readOnly", RegExp>;
}

/** A database across a network. */
export interface Server extends Dialect {
  readonly errors: Record<"duplicate" | "readOnly" | "deadlock", RegExp>;
  url(): string;
  connect(): Promise<Connection>;
  /** Gives one row whose `id` names the connection that it runs on. */
  readonly whoAmI: string;
  kill(id: unknown): string;
  openTransactions(observer: Connection): Promise<number>;
  lockWaits(observer: Connection): Promise<number>;
  /** Gives the statements that hold up even a plain SELECT of a table, until `unlockTables`. */
  lockTable(name: string): string[];
  readonly unlockTables: string;
  tableWaits(observer: Connection): Promise<number>;
}

const tables = ["CREATE TABLE notes (id INT PRIMARY KEY)", "CREATE TABLE counters (id INT PRIMARY KEY, total INT NOT NULL)"];
const deferred = "CREATE TABLE replies (note INT REFERENCES notes (id) DEFERRABLE INITIALLY DEFERRED)";

export const rowsOfMysql = ([rows]: [unknown, unknown]) => (Array.isArray(rows) ? (rows as Row[]) : []);

const backends = async (observer: Connection, condition: string) =>
  (await observer.run(`SELECT 1 FROM pg_stat_activity WHERE backend_type = 'client backend' AND ${condition}`)).length;

export const postgres: Server = {
  tables: [...tables, deferred],
  errors: { duplicate: /23505/, readOnly: /25006/, deadlock: /40P01/ },
  url: () => serverUrl("POSTGRES_URL"),
  async connect() {
    const client = new pg.Client(this.url());
    await client.connect();
    return { run: async (sql) => (await client.query(sql)).rows, close: () => client.end() };
  },
  whoAmI: "SELECT pg_backend_pid() AS id",
  kill: (id) => `SELECT pg_terminate_backend(${id})`,
  openTransactions: (observer) => backends(observer, "xact_start IS NOT NULL AND pid <> pg_backend_pid()"),
  lockWaits: (observer) => backends(observer, "wait_event_type = 'Lock'"),
  lockTable: (name) => ["BEGIN", `LOCK TABLE ${name}`],
  unlockTables: "ROLLBACK",
  tableWaits: (observer) => backends(observer, "wait_event = 'relation'"),
};

// `information_schema.innodb_trx` is a cache, which polling keeps from being refreshed. The list's start skips the last deadlock.
async function innodb(observer: Connection, pattern: RegExp): Promise<number> {
  const [row] = await observer.run("SHOW ENGINE INNODB STATUS");
  return String(row?.Status).split("LIST OF TRANSACTIONS")[1]?.match(pattern)?.length ?? 0;
}

export const mariadb: Server = {
  tables,
  errors: { duplicate: /ER_DUP_ENTRY/, readOnly: /READ_ONLY_TRANSACTION/, deadlock: /ER_LOCK_DEADLOCK/ },
  url: () => serverUrl("MYSQL_URL"),
  async connect() {
    const connection = await mysql.createConnection(this.url());
    return { run: (sql) => connection.query(sql).then(rowsOfMysql), close: () => connection.end() };
  },
  whoAmI: "SELECT CONNECTION_ID() AS id",
  kill: (id) => `KILL CONNECTION ${id}`,
  openTransactions: (observer) => innodb(observer, /^---TRANSACTION .*, ACTIVE/gm),
  lockWaits: (observer) => innodb(observer, /^LOCK WAIT/gm),
  lockTable: (name) => [`LOCK TABLES ${name} WRITE`],
  unlockTables: "UNLOCK TABLES",
  tableWaits: async (observer) =>
    (await observer.run("SELECT 1 FROM information_schema.processlist WHERE state LIKE 'Waiting for table%'")).length,
};

export const sqlite: Dialect = {
  tables: [...tables, deferred],
  errors: { duplicate: /UNIQUE constraint failed/, readOnly: /readonly database/ },
};
