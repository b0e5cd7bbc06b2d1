import { PGlite, type Transaction } from "@electric-sql/pglite";
import { ok } from "@mon/core";
import { afterAll, beforeEach, expect, it } from "vitest";
import { Transactional, type TransactionOptions, type Tx } from "../../index.js";
import { pgliteManager } from "./manager.js";

// PGlite takes seconds to start, so one serves every test.
const db = new PGlite();
const manager = pgliteManager(db);
const boom = new Error("boom");

const transact = <T>(step: (tx: Tx<Transaction>) => T, options?: TransactionOptions<unknown>) =>
  Transactional.of(step).withManager(manager, options).execute();
const write = (id: number) => manager.client.query("INSERT INTO notes VALUES ($1)", [id]);
const notes = async () => (await db.query<{ id: number }>("SELECT id FROM notes ORDER BY id")).rows.map(({ id }) => id);

beforeEach(() => db.exec("DROP TABLE IF EXISTS notes; CREATE TABLE notes (id INT PRIMARY KEY)").then(() => {}));
afterAll(() => db.close());

it("commits what query, sql and exec wrote", async () => {
  const result = await transact(async ({ client }) => {
    await write(1);
    await client.sql`INSERT INTO notes VALUES (${2})`;
    await client.exec("INSERT INTO notes VALUES (3); INSERT INTO notes VALUES (4)");
  });

  expect(result).toEqual(ok());
  expect(await notes()).toEqual([1, 2, 3, 4]);
});

it("rolls back when a step fails", async () => {
  expect(await transact(() => write(1).then(() => Promise.reject(boom)))).toMatchObject({ error: boom });
  expect(await notes()).toEqual([]);
});

it("does not report success after a swallowed error", async () => {
  const result = await transact(() => write(1).then(() => write(1).catch(() => "ignored")));

  expect(result).toMatchObject({ error: { name: "RolledBackError", cause: { code: "23505" } } });
  expect(await notes()).toEqual([]);
});

it("lets a savepoint fail on its own", async () => {
  await transact(async () => {
    await write(1);
    await transact(() => write(2).then(() => write(1)), { propagation: "savepoint" });
    await write(3);
  });

  expect(await notes()).toEqual([1, 3]);
});

it("sets the isolation and read-only mode", async () => {
  const settings = "SELECT current_setting('transaction_isolation') AS level, current_setting('transaction_read_only') AS mode";
  const result = await transact(({ client }) => client.query(settings), { isolation: "serializable", readOnly: true });

  expect(result).toMatchObject({ value: { rows: [{ level: "serializable", mode: "on" }] } });
});

it("retries a serialization failure", async () => {
  const conflict = "DO $$ BEGIN RAISE serialization_failure; END $$";
  const result = await transact(
    async ({ client, attempt }) => {
      await write(attempt);
      if (attempt === 1) await client.exec(conflict);
    },
    { retry: { delay: 0 } },
  );

  expect(result).toEqual(ok());
  expect(await notes()).toEqual([2]);
});

it("keeps a query on the database itself out of the open transaction", async () => {
  let outside: unknown;
  await transact(async () => {
    outside = db.query("INSERT INTO notes VALUES (1)");
    await write(2);
    throw boom;
  });
  await outside;

  expect(await notes()).toEqual([1]);
});

it("says that the outcome is unknown after the client's rollback, or a COMMIT in a template", async () => {
  const unknown = { error: { name: "CommitUnknownError" } };

  expect(await transact(({ client }) => write(1).then(() => client.rollback()))).toMatchObject(unknown);
  expect(await transact(({ client }) => write(2).then(() => client.sql`COMMIT`))).toMatchObject(unknown);
  expect(await notes()).toEqual([2]);
});

it("refuses a kept client", async () => {
  const client = (await transact((tx) => tx.client)).orElseThrow();

  await expect(client.query("SELECT 1")).rejects.toHaveProperty("name", "TransactionClosedError");
});

it("refuses what is no PGlite database", () => {
  expect(() => pgliteManager({} as never)).toThrow(/pgliteManager to get a PGlite database/);
});
