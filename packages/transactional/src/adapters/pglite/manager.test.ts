import { PGlite, type Transaction } from "@electric-sql/pglite";
import { identifier, raw, sql } from "@electric-sql/pglite/template";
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

it("runs a migration that creates an enum, extends it and uses it", async () => {
  const result = await transact(async ({ client }) => {
    await client.exec("CREATE TYPE mood AS ENUM ('sad')");
    await client.sql`ALTER TYPE ${identifier`mood`} ADD VALUE 'glad'`;
    return (await client.query("SELECT 'glad'::mood AS mood")).rows;
  });

  expect(result).toEqual(ok([{ mood: "glad" }]));
});

it("lets a step set the isolation", async () => {
  const result = await transact(async ({ client }) => {
    await client.exec("SET TRANSACTION ISOLATION LEVEL SERIALIZABLE");
    return (await client.query("SHOW transaction_isolation")).rows;
  });

  expect(result).toEqual(ok([{ transaction_isolation: "serializable" }]));
});

it("takes the END of a routine's body for no end of the transaction", async () => {
  const routine = "CREATE FUNCTION pg_temp.one() RETURNS int BEGIN ATOMIC SELECT 1; END; DO $$ BEGIN NULL; END $$";

  expect(await transact(({ client }) => client.exec(routine).then(() => write(1)))).toMatchObject({ ok: true });
  expect(await notes()).toEqual([1]);
});

it.each<[string, (client: Transaction) => Promise<unknown>]>([
  ["a script", (client) => client.exec("SELECT 1; COMMIT; BEGIN")],
  ["a script that then fails", (client) => client.exec("SELECT 1; END; BEGIN; SELECT missing")],
  ["a script with a backslash", (client) => client.exec(String.raw`SELECT 'a\'; COMMIT AND CHAIN; SELECT missing; --'`)],
  ["a raw part of a template", (client) => client.sql`${raw`COMMIT`} AND CHAIN`],
  ["a template in a template", (client) => client.sql`${sql`${raw`END`}`}`],
])("lets no write follow a COMMIT in %s", async (_, commit) => {
  const result = await transact(async ({ client }) => {
    await write(1);
    await commit(client).catch(() => {});
    await write(2);
  });

  expect(result).toMatchObject({ error: { name: "CommitUnknownError" } });
  expect(await notes()).toEqual([1]);
});

it("rolls back after a script that fails before its COMMIT, even if a step goes on", async () => {
  const result = await transact(({ client }) => write(1).then(() => client.exec("SELECT missing; COMMIT").catch(() => {})));

  expect(result).toMatchObject({ error: { name: "RolledBackError", cause: { code: "42703" } } });
  expect(await notes()).toEqual([]);
});

it("goes on after a template's rollback to a savepoint, and after an error of the driver's own", async () => {
  const result = await transact(async ({ client }) => {
    await client.sql`SAVEPOINT ${identifier`mine`}`;
    await client.query("SELECT missing").catch(() => {});
    await client.sql`ROLLBACK TO ${identifier`mine`}`;
    await expect(client.query("SELECT $1::bool", [{}])).rejects.toThrow(/Invalid input/);
    await write(1);
  });

  expect(result).toEqual(ok());
  expect(await notes()).toEqual([1]);
});

it("refuses a kept client", async () => {
  const client = (await transact((tx) => tx.client)).orElseThrow();

  await expect(client.query("SELECT 1")).rejects.toHaveProperty("name", "TransactionClosedError");
});

it("refuses what is no PGlite database", () => {
  expect(() => pgliteManager({} as never)).toThrow(/pgliteManager to get a PGlite database/);
});
