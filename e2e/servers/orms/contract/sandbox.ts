import { Result } from "@mon/result";
import { Transactional } from "@mon/transactional";
import { sandbox } from "@mon/transactional/testing";
import { expect, vi } from "vitest";
import { boom, caught, errorOf, fail, forever, latch, story } from "../../managers/support/outcomes.js";
import type { Need } from "../../managers/support/target.js";
import type { Repository } from "../support/orm.js";
import type { OrmTopic, OrmWorld } from "../support/suite.js";
import { held, refusedBegin } from "./own-transactions.js";

const insert = async (db: Repository, id: number) => void (await db.insert(id));

export const inSandbox: OrmTopic = (declare) => {
  /** Runs `body` in a sandbox, and checks that it has left nothing behind. */
  const test = (name: string, needs: Need[], body: (world: OrmWorld, rollback: () => Promise<void>) => Promise<void>) =>
    declare(name, needs, async (world) => {
      const { rollback } = await sandbox(world.manager);
      await body(world, rollback).finally(rollback);

      expect(await world.notes()).toEqual([]);
      expect(await world.totals()).toEqual([0, 0]);
    });

  test("has all work in it, from any manager over the pool", [], async ({ db, transact, twin, runBeside }) => {
    await db.insert(1);
    await (db.save ?? db.insert)(2);
    await transact(() => db.insert(3));
    await db.transaction((inner) => insert(inner, 4));
    await Transactional.run(twin(), () => insert(db, 5));
    await runBeside("INSERT INTO notes VALUES (6)");

    expect(await db.ids()).toEqual([1, 2, 3, 4, 5, 6]);
  });

  test("has a transaction fail on its own, and run its hooks", [], async ({ db, transact }) => {
    const seen: unknown[] = [];
    const hooked = (id: number, end: () => void) =>
      transact(async (tx) => {
        tx.afterCommit(async () => seen.push(["committed", await db.ids()]));
        tx.afterRollback(async () => seen.push(["rolled back", await db.ids()]));
        await insert(db, id).then(end);
      });

    expect([await hooked(1, () => {}), await hooked(2, fail)]).toEqual([Result.ok(), Result.error(boom)]);
    expect(seen).toEqual([
      ["committed", [1]],
      ["rolled back", [1]],
    ]);
  });

  test("is not spoiled by a failed query, inside a transaction or outside", [], async ({ db, transact, errors }) => {
    await db.insert(1);

    expect(story(await caught(() => db.insert(1)))).toMatch(errors.duplicate);
    expect(story(errorOf(await transact(() => db.insert(1))))).toMatch(errors.duplicate);
    expect(story(await caught(() => db.transaction((inner) => insert(inner, 1))))).toMatch(errors.duplicate);
    await db.insert(2);
    expect(await db.ids()).toEqual([1, 2]);
  });

  test("rolls back a transaction that swallowed an error", ["postgres"], async ({ db, transact }) => {
    await db.insert(1);

    expect(errorOf(await transact(() => insert(db, 2).then(() => caught(() => db.insert(1))))).name).toBe("RolledBackError");
    expect(await db.ids()).toEqual([1]);
  });

  test("takes any isolation", [], async ({ db, transact }) => {
    await db.insert(1);
    await transact(() => db.transaction((inner) => insert(inner, 2), { isolation: "serializable" }), {
      isolation: "serializable",
    });
    await db.transaction((inner) => insert(inner, 3), { isolation: "serializable" });

    expect(await db.ids()).toEqual([1, 2, 3]);
  });

  test("keeps readOnly, for that transaction only", [], async ({ db, transact, errors }) => {
    expect(await transact(() => db.ids(), { readOnly: true })).toEqual(Result.ok([]));
    await db.insert(1);
    expect(story(errorOf(await transact(() => db.insert(2), { readOnly: true })))).toMatch(errors.readOnly);
    await transact(() => db.insert(3));

    expect(await db.ids()).toEqual([1, 3]);
  });

  test("has transactions and queries side by side take turns", [], async ({ db, transact }) => {
    const increment = async (id: number) => {
      const [row] = await db.run("SELECT total FROM counters WHERE id = 1");
      await db.run(`UPDATE counters SET total = ${Number(row?.total) + 1} WHERE id = 1`);
      if (id % 2) fail();
    };
    const ids = Array.from({ length: 10 }, (_, id) => id);
    await Promise.all(ids.flatMap((id) => [transact(() => increment(id)), insert(db, id), caught(() => db.insert(id))]));

    expect(await db.run("SELECT total FROM counters WHERE id = 1")).toEqual([{ total: 5 }]);
    expect(await db.ids()).toEqual(ids);
  });

  test("has the ORM's transactions that begin together each fail on its own", [], async ({ db }) => {
    const own = (id: number) => db.transaction((inner) => insert(inner, id).then(() => id % 2 && fail()));
    await Promise.allSettled([0, 1, 2, 3, 4].map(own));

    expect(await db.ids()).toEqual([0, 2, 4]);
  });

  test("runs other work within the ORM's own transaction", [], async ({ db, transact }) => {
    await db.transaction(async (inner) => {
      await inner.insert(1);
      await db.insert(2);
      await caught(() => db.insert(2));
      await transact(() => db.insert(3));
      await transact(() => insert(db, 4).then(fail));
      await db.transaction((other) => insert(other, 5));
      await inner.insert(6);
    });

    expect(await db.ids()).toEqual([1, 2, 3, 5, 6]);
  });

  test("nests savepoints and the ORM's transactions", ["nested transactions"], async ({ db, transact }) => {
    const nested = (id: number) =>
      db.transaction(async (outer) => {
        await outer.transaction((inner) => insert(inner, id));
        await caught(() => outer.transaction((inner) => insert(inner, id + 1).then(fail)));
      });
    await nested(1);
    await transact(async () => {
      await nested(3);
      await transact(() => nested(5).then(fail), { propagation: "savepoint" });
    });

    expect(await db.ids()).toEqual([1, 3]);
  });

  test('has "new" fail on its own, and write under a read-only parent', ["server"], async ({ db, transact }) => {
    const step = async () => {
      await transact(() => db.insert(1), { propagation: "new" });
      await transact(() => insert(db, 2).then(fail), { propagation: "new" });
    };

    expect(await transact(step, { readOnly: true })).toEqual(Result.ok());
    expect(await db.ids()).toEqual([1]);
  });

  test("retries a transaction", [], async ({ db, transact }) => {
    const retry = { when: () => true, delay: 0 };

    expect(await transact((tx) => insert(db, tx.attempt).then(() => tx.attempt < 3 && fail()), { retry })).toMatchObject({
      ok: true,
    });
    expect(await db.ids()).toEqual([3]);
  });

  test("cancels the query of an aborted transaction, and goes on", ["own connection"], async (world) => {
    const { db, transact } = world;
    await world.rival("BEGIN", "UPDATE counters SET total = 100 WHERE id = 2");
    await db.insert(1);
    const controller = new AbortController();
    const result = transact((tx) => insert(db, 2).then(() => world.bump(tx, 2)), { signal: controller.signal });
    await world.untilBlocked();
    controller.abort(boom);

    expect(errorOf(await result)).toBe(boom);
    expect(await db.ids()).toEqual([1]);
  });

  test("never commits work that is running or waiting at its rollback", [], async ({ db, transact }, rollback) => {
    const [written, resume] = [latch(), latch()];
    const [committed, waiter] = [vi.fn(), vi.fn(() => db.insert(3))];
    let rest: unknown;
    const running = transact(async (tx) => {
      tx.afterCommit(committed);
      await db.insert(1);
      written.open();
      await (rest = resume.then(() => caught(() => db.insert(2))));
    });
    await written;
    const waiting = transact(waiter, { retry: { when: () => true, delay: 0 } });
    const outside = [caught(() => db.insert(4)), caught(() => db.transaction((inner) => insert(inner, 5)))];
    // An ORM takes some ticks to ask for its connection.
    await new Promise(setImmediate);
    await rollback();
    resume.open();

    const errors = [errorOf(await running), errorOf(await waiting), await rest, ...(await Promise.all(outside))];
    expect(errors.map(story)).toEqual([
      ...Array(4).fill(expect.stringContaining("TransactionClosedError")),
      refusedBegin("TransactionClosedError"),
    ]);
    expect([committed.mock.calls, waiter.mock.calls]).toEqual([[], []]);
  });

  for (const [hook, end] of [
    ["afterCommit", () => {}],
    ["afterRollback", fail],
  ] as const) {
    test(`never commits the work of an ${hook} hook that outlasts it`, [], async ({ db, transact }, rollback) => {
      const [started, resume] = [latch(), latch()];
      const errors: unknown[] = [];
      const result = transact((tx) => {
        tx[hook](async () => {
          started.open();
          await resume;
          errors.push(await caught(() => db.insert(1)));
        });
        tx[hook](async () => void errors.push(errorOf(await transact(() => db.insert(2)))));
        end();
      });
      await started;
      await rollback();
      resume.open();
      await result;

      expect(errors.map(story)).toEqual(Array(2).fill(expect.stringContaining("TransactionClosedError")));
    });
  }

  test("refuses the commit of an ORM's transaction that was open at its rollback", [], async ({ db }, rollback) => {
    const own = await held(db, 1);
    await rollback();

    expect(story(await own.end())).toContain("TransactionClosedError");
  });

  test("rolls back while a query is blocked", ["own connection"], async (world, rollback) => {
    await world.rival("BEGIN", "UPDATE counters SET total = 100 WHERE id = 2");
    const result = world.transact((tx) => world.bump(tx, 2).then(forever));
    await world.untilBlocked();
    await rollback();

    expect(errorOf(await result).name).toBe("TransactionClosedError");
    expect(await world.server.lockWaits(world.observer)).toBe(0);
  });

  test("refuses a statement that would commit it", ["statement text"], async ({ db, transact, can }) => {
    await db.insert(1);
    for (const sql of can("mysql") ? ["COMMIT", "CREATE TABLE extra (id INT)"] : ["COMMIT"]) {
      expect(story(await caught(() => db.run(sql)))).toContain("PropagationError");
      expect(story(errorOf(await transact(() => db.run(sql))))).toContain("PropagationError");
    }

    expect(await db.ids()).toEqual([1]);
  });

  test("commits nothing once its connection has died", ["server"], async ({ db, transact, server, observer }) => {
    await db.insert(1);
    const [row] = await db.run(server.whoAmI);
    await observer.run(server.kill(row?.id));
    await expect.poll(() => server.openTransactions(observer), { timeout: 60_000 }).toBe(0);

    expect(await caught(() => db.insert(2))).toBeInstanceOf(Error);
    expect(await transact(() => db.insert(3))).toMatchObject({ ok: false });
  });
};
