// Runs the model's schedules on PostgreSQL, through each copy's `pgManager`.
import { createRequire } from "node:module";
import type { TransactionManager } from "@mon/transactional";
import * as esm from "@mon/transactional/pg";
import type pg from "pg";
import { RealClock } from "../../fast/model/clock.js";
import type { Backend, Database, Query } from "../../fast/model/database.js";
import { delay, Injected, type Injector, type Mishap } from "../../fast/model/faults.js";

const cjs: typeof esm = createRequire(import.meta.url)("@mon/transactional/pg");

export const createTable = "CREATE TABLE model_rows (name text PRIMARY KEY)";

const raise = (code: string) => `DO $$ BEGIN RAISE SQLSTATE '${code}'; END $$`;
const statements: Partial<Record<Mishap, string>> = { fail: raise("P0001"), conflict: raise("40001") };
const blames: Record<string, ReturnType<Database["blame"]>> = { P0001: "injected", "40001": "conflict", "25P02": "spoiled" };

function send(client: pg.PoolClient, { row, slow, conflicts }: Query, mishap: Mishap | undefined): Promise<unknown> {
  const failing = statements[conflicts ? "conflict" : (mishap ?? "delay")];
  if (failing) return client.query(failing);
  const seconds = slow || mishap === "delay" ? delay / 1000 : 0;
  if (row === undefined) return client.query("SELECT pg_sleep($1)", [seconds]);
  return client.query("INSERT INTO model_rows SELECT $2 FROM pg_sleep($1)", [seconds, row]);
}

/** Makes each of mon's own statements a point at which a fault from outside can strike. */
function withPoints(manager: TransactionManager<unknown>, injector: Injector): TransactionManager<unknown> {
  const names = ["begin", "commit", "rollback", "savepoint", "releaseSavepoint", "rollbackToSavepoint"] as const;
  const passing = names.map((name) => [
    name,
    (...args: unknown[]) => {
      injector.pass(name);
      // pgManager has each of them.
      return Reflect.apply(Reflect.get(manager, name) as () => unknown, manager, args);
    },
  ]);
  return { ...manager, ...Object.fromEntries(passing) };
}

/** The pool must be large enough for every transaction that a program has open at once. */
export const onPostgres = (pool: pg.Pool): Backend => ({
  clock: () => new RealClock(),
  database: ({ manager: kind }, _, injector) => {
    const managerOf = ({ pgManager }: typeof esm) =>
      withPoints({ ...pgManager(pool), exclusive: kind === "exclusive" }, injector);
    return {
      managers: { esm: managerOf(esm), cjs: managerOf(cjs) },
      query: async (client, query) =>
        send(client as pg.PoolClient, query, injector.pass(query.label, ["delay", "fail", "conflict"])),
      blame(error) {
        if (error instanceof Injected) return "injected";
        const { code, _tag } = Object(error);
        // The adapter answers for the server once a statement has spoiled the transaction.
        return _tag === "RolledBackError" && blames[Object(Object(error).cause).code] ? "spoiled" : blames[code];
      },
      connections: () => pool.totalCount - pool.idleCount,
      committedRows: async () => (await pool.query("DELETE FROM model_rows RETURNING name")).rows.map(({ name }) => name),
    };
  },
});
