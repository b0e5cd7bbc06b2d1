import { randomBytes } from "node:crypto";
import { PGlite } from "@electric-sql/pglite";
import type { DriverManager } from "@mon/transactional";
import { pgManager } from "@mon/transactional/pg";
import { pgliteManager } from "@mon/transactional/pglite";
import pg from "pg";

/** The part of a client that pg and PGlite have in common, so that the bank runs on both. */
interface Sql {
  query<Row extends object>(text: string, values?: unknown[]): Promise<{ rows: Row[] }>;
}

export interface Database {
  readonly name: string;
  readonly manager: DriverManager<Sql>;
  /** This run's own schema. Every statement names it, so no other table can be touched. */
  readonly schema: string;
  close(): Promise<void>;
}

function connect(url: string | undefined) {
  if (!url) {
    const embedded = new PGlite();
    return { name: "embedded PGlite", manager: pgliteManager(embedded), end: () => embedded.close() };
  }
  const pool = new pg.Pool({ connectionString: url, connectionTimeoutMillis: 5_000 });
  // pg reports an idle connection that dies here, and would otherwise crash the process.
  pool.on("error", () => {});
  return { name: "PostgreSQL", manager: pgManager(pool), end: () => pool.end() };
}

/** Connects to the server at `url`, or starts an embedded database, and makes the bank's tables. */
export async function openDatabase(url: string | undefined): Promise<Database> {
  const { name, manager, end }: Pick<Database, "name" | "manager"> & { end(): Promise<void> } = connect(url);
  const schema = `mon_bank_${randomBytes(6).toString("hex")}`;
  try {
    await manager.client.query(`
      create schema ${schema}
        create table accounts (
          id text primary key,
          owner text not null,
          cents integer not null check (cents >= 0)
        )
        create table ledger (
          id integer generated always as identity primary key,
          source text not null references accounts,
          target text not null references accounts,
          cents integer not null
        )`);
  } catch (error) {
    await end();
    throw error;
  }
  return { name, manager, schema, close: () => manager.client.query(`drop schema ${schema} cascade`).then(end, end) };
}
