import { Result } from "@mon/result";
import { Transactional } from "@mon/transactional";
import { sqliteManager } from "@mon/transactional/sqlite";
import { sandbox } from "@mon/transactional/testing";
import { expect, vi } from "vitest";
import { type Sqlite, sqliteTarget } from "../../managers/support/drivers.js";
import { boom, caught, errorOf, fail, latch, story } from "../../managers/support/outcomes.js";
import type { ClientTopic } from "../support/client.js";
import type { Base } from "../support/orm.js";

/** Gives the base of a SQLite driver. */
export function onSqlite<Database extends Sqlite>(name: string, openFile: (file: string) => Database): Base<Database> {
  const target = sqliteTarget(name, openFile);
  return {
    ...target,
    async open(url) {
      const subject = await target.open(url);
      const source = subject.source as Database;
      const twin = () => sqliteManager(source);
      return { ...subject, manager: twin(), twin, source, runBeside: (sql) => subject.run(twin().ambient, sql) };
    },
  };
}

const inserter = (db: Sqlite) => db.prepare("INSERT INTO notes VALUES (?)");
const ids = (db: Sqlite) => (db.prepare("SELECT id FROM notes ORDER BY id").all() as { id: number }[]).map(({ id }) => id);

/** What holds for the ambient client of both SQLite drivers. */
export const sqliteAmbient: ClientTopic<Sqlite> = (test) => {
  test("routes a kept statement each time it runs", async ({ ambient, source, transact, notes }) => {
    const early = inserter(ambient);
    const later = (await transact(() => inserter(ambient))).orElseThrow();
    for (const [index, insert] of [early, later].entries()) {
      await transact(() => insert.run(10 + index));
      await transact(() => (insert.run(20 + index), fail()));
      insert.run(30 + index);
    }

    expect(ambient).toBeInstanceOf(source.constructor);
    expect(await notes()).toEqual([10, 11, 30, 31]);
  });

  test("throws outside a transaction while another's is open", async ({ ambient, transact, notes }) => {
    const insert = inserter(ambient);
    const [begun, finish] = [latch(), latch()];
    const other = transact(() => (begun.open(), finish));
    await begun;
    const errors = [await caught(() => insert.run(1)), await caught(() => ambient.exec("INSERT INTO notes VALUES (2)"))];
    finish.open();
    await other;

    expect(errors).toMatchObject(Array(2).fill({ name: "PropagationError" }));
    expect(await notes()).toEqual([]);
  });

  test("refuses late work", async ({ ambient, transact, notes }) => {
    const [insert, ended] = [inserter(ambient), latch()];
    let late: unknown;
    await transact(() => (insert.run(1), void (late = ended.then(() => caught(() => insert.run(2))))));
    ended.open();

    expect(await late).toHaveProperty("name", "TransactionClosedError");
    expect(await notes()).toEqual([1]);
  });

  test("takes a BEGIN outside a transaction, and not inside one", async ({ ambient, transact, notes }) => {
    ambient.exec("BEGIN");
    inserter(ambient).run(1);
    ambient.exec("COMMIT");
    const result = await transact(() => (inserter(ambient).run(2), ambient.exec("BEGIN")));

    expect(errorOf(result).message).toMatch(/within a transaction/);
    expect(await notes()).toEqual([1]);
  });

  test("makes a manager that acts as the database's", async ({ ambient, transact, notes }) => {
    const joined = () =>
      Transactional.run(sqliteManager(ambient), (tx) => inserter(tx.client).run(1), { propagation: "mandatory" });

    expect(await transact(async () => ((await joined()).orElseThrow(), Result.error(ids(ambient))))).toEqual(Result.error([1]));
    expect(await notes()).toEqual([]);
  });

  test("has each transaction in a sandbox take its turn, fail on its own and run its hooks", async (world) => {
    const { ambient, transact } = world;
    const [insert, hook] = [inserter(ambient), vi.fn()];
    const write = (id: number) =>
      transact(async (tx) => {
        tx.afterCommit(() => hook("committed", id));
        tx.afterRollback(() => hook("rolled back", id));
        await Promise.resolve(insert.run(id));
        if (id === 3) fail();
      });
    const seen = await world.sandboxed(async () => {
      insert.run(1);
      expect(story(await caught(() => insert.run(1)))).toMatch(world.errors.duplicate);
      expect(await Promise.all([2, 3, 4].map(write))).toEqual([Result.ok(), Result.error(boom), Result.ok()]);
      return ids(ambient);
    });

    expect(seen).toEqual([1, 2, 4]);
    expect(hook.mock.calls.map(String)).toEqual(["committed,2", "rolled back,3", "committed,4"]);
    expect(await world.notes()).toEqual([]);
  });

  test("keeps readOnly in a sandbox, for that transaction only", async ({ ambient, transact, sandboxed, errors }) => {
    await sandboxed(async () => {
      expect(story(errorOf(await transact(() => inserter(ambient).run(1), { readOnly: true })))).toMatch(errors.readOnly);
      inserter(ambient).run(2);
      expect(ids(ambient)).toEqual([2]);
    });
  });

  test("never commits work that is running or waiting at a sandbox's rollback", async ({ manager, ambient, transact, notes }) => {
    const box = await sandbox(manager);
    const [begun, resume] = [latch(), latch()];
    const running = transact(() => (inserter(ambient).run(1), begun.open(), resume));
    const waiting = transact(() => inserter(ambient).run(2));
    await begun;
    await box.rollback();
    resume.open();

    expect([errorOf(await running).name, errorOf(await waiting).name]).toEqual(Array(2).fill("TransactionClosedError"));
    expect(await notes()).toEqual([]);
  });
};
