import { PGlite } from "@electric-sql/pglite";
import { afterAll, beforeAll, beforeEach, expect, it } from "vitest";
import { Transactional } from "../../index.js";
import { pgliteManager } from "../pglite/index.js";
import { sandbox } from "../testing.js";

const database = new PGlite();
const manager = pgliteManager(database);
const { ambient } = manager;
const boom = new Error("boom");
const fail = () => Promise.reject(boom);
const write = (id: number, client: Pick<PGlite, "sql"> = ambient) => client.sql`INSERT INTO notes VALUES (${id})`;
const notes = async () => (await ambient.query<{ id: number }>("SELECT id FROM notes ORDER BY id")).rows.map(({ id }) => id);

beforeAll(() => database.exec("CREATE TABLE notes (id INT PRIMARY KEY)"), 120_000);
beforeEach(async () => void (await database.exec("DELETE FROM notes")));
afterAll(() => database.close());

it("sends a query to the running transaction, and outside one to the database", async () => {
  await write(1);
  await Transactional.run(manager, () => write(2));
  await Transactional.run(manager, () => write(3).then(fail));

  expect(ambient).toBeInstanceOf(PGlite);
  expect(await notes()).toEqual([1, 2]);
});

it("makes the driver's transaction a savepoint, which its rollback() undoes", async () => {
  const result = await Transactional.run(manager, async () => {
    await ambient.transaction((tx) => write(1, tx));
    await expect(ambient.transaction((tx) => write(2, tx).then(fail))).rejects.toBe(boom);
    await ambient.transaction(async (tx) => {
      await write(3, tx);
      await tx.rollback();
      expect(tx.closed).toBe(true);
      await expect(write(4, tx)).rejects.toHaveProperty("name", "TransactionClosedError");
    });
  });

  expect(result).toMatchObject({ ok: true });
  expect(await notes()).toEqual([1]);
});

it("takes a BEGIN on the database for an ORM's own transaction", async () => {
  const own = async (id: number, end: string) => {
    await ambient.exec("BEGIN");
    await write(id);
    await ambient.query(end);
  };
  await Transactional.run(manager, () => own(1, "COMMIT").then(() => own(2, "ROLLBACK")));
  await Transactional.run(manager, () => own(3, "COMMIT").then(fail));

  expect(await notes()).toEqual([1]);
});

it("leaves nothing of a sandbox behind", async () => {
  const box = await sandbox(manager);
  await write(1);
  await expect(write(1)).rejects.toHaveProperty("code", "23505");
  await Promise.all([Transactional.run(manager, () => write(2).then(fail)), Transactional.run(manager, () => write(3))]);

  expect(await notes()).toEqual([1, 3]);
  await box.rollback();
  expect(await notes()).toEqual([]);
});
