import { Result } from "@mon/result";
import { currentTransaction, Locker, Transactional } from "@mon/transactional";
import { pgLock, pgManager } from "@mon/transactional/pg";
import { sandbox } from "@mon/transactional/testing";
import pg from "pg";
import Cursor from "pg-cursor";
import { expect, vi } from "vitest";
import { boom, caught, errorOf, fail, latch } from "../../managers/support/outcomes.js";
import { onPg } from "../support/bases.js";
import { describeClient } from "../support/client.js";

const insert = (id: number) => `INSERT INTO notes VALUES (${id})`;

describeClient(onPg, (test) => {
  test("is one object, and in all but its queries the pool", async ({ manager, ambient, source, transact }) => {
    const acquired = vi.fn();

    expect(ambient.on("acquire", acquired)).toBe(ambient);
    expect(await transact(() => [manager.ambient === ambient, ambient.totalCount, ambient.idleCount])).toEqual(
      Result.ok([true, 1, 0]),
    );
    expect(ambient).toBeInstanceOf(pg.Pool);
    expect(ambient.options).toBe(source.options);
    expect(acquired).toHaveBeenCalledOnce();
  });

  test("lends the transaction's connection, which releasing, destroying and ending leave alone", async (world) => {
    const result = await world.transact(async () => {
      for (const [id, letGo] of [
        (client: pg.PoolClient) => client.release(),
        (client: pg.PoolClient) => client.release(boom),
        (client: pg.PoolClient) => (client as unknown as pg.Client).end(),
      ].entries()) {
        const client = await world.ambient.connect();
        await client.query(insert(id));
        await letGo(client);
      }
      return [world.source.totalCount, await world.notes()];
    });

    expect(result).toEqual(Result.ok([1, []]));
    expect(await world.notes()).toEqual([0, 1, 2]);
  });

  test("keeps a connection that was taken outside a transaction outside", async ({ ambient, transact, notes }) => {
    const client = await ambient.connect();
    await transact(() => client.query(insert(1)).then(fail));
    client.release();

    expect(await notes()).toEqual([1]);
  });

  test("refuses a lent connection after the end, and one that is asked for then", async ({ ambient, transact, notes }) => {
    const ended = latch();
    let late!: Promise<unknown>;
    const kept = await transact(() => ((late = ended.then(() => caught(() => ambient.connect()))), ambient.connect()));
    ended.open();

    expect(await caught(() => kept.orElseThrow().query(insert(1)))).toHaveProperty("name", "TransactionClosedError");
    expect(await late).toHaveProperty("name", "TransactionClosedError");
    expect(await notes()).toEqual([]);
  });

  test("calls back in the caller's async context", async ({ manager, ambient, transact }) => {
    // Its socket is opened in a transaction that has ended by the time it is used.
    await transact(() => ambient.query("SELECT 1"));
    const outside = await ambient.connect();
    const calls: ((done: () => void) => unknown)[] = [
      (done) => ambient.query("SELECT 1", done),
      (done) => ambient.query("SELECT $1", [1], done),
      (done) => ambient.connect((_, client, release) => client?.query("SELECT 1", () => (release(), done()))),
      (done) => outside.query("SELECT 1", done),
      (done) => outside.query({ text: "SELECT 1", callback: done } as pg.QueryConfig),
      (done) => outside.query(new Cursor("SELECT 1")).read(2, done),
    ];
    async function seen() {
      const all = [];
      for (const call of calls) all.push(await new Promise((resolve) => call(() => resolve(currentTransaction(manager)))));
      return all;
    }

    expect(await transact(async (tx) => (await seen()).map((found) => found === tx))).toEqual(Result.ok(calls.map(() => true)));
    expect((await seen()).map(Boolean)).toEqual(calls.map(() => false));
    outside.release();
  });

  test("undoes a transaction that a borrower leaves open", async ({ ambient, transact, notes }) => {
    const result = await transact(async () => {
      const client = await ambient.connect();
      for (const sql of [insert(1), "BEGIN", insert(2)]) await client.query(sql);
      client.release();
    });

    expect(result).toEqual(Result.ok());
    expect(await notes()).toEqual([1]);
  });

  test("makes a manager and a lock that act as the pool's", async ({ ambient, source, transact, notes }) => {
    const second = pgManager(ambient);
    const locked = () =>
      Locker.of(() => "outer")
        .flatMap(() => Locker.of(() => "inner").withLock(pgLock(source, "ambient"), { wait: 0 }))
        .withLock(pgLock(ambient, "ambient"))
        .execute();
    await transact(async () => {
      await Transactional.run(second, (tx) => tx.client.query(insert(1)), { propagation: "mandatory" });
      await Transactional.run(second, () => ambient.query(insert(2)), { propagation: "new" });
      fail();
    });

    expect(second.client).toBe(source);
    expect(await notes()).toEqual([2]);
    expect([await locked(), await transact(locked)]).toEqual([Result.ok("inner"), Result.ok("inner")]);
  });

  test("has a sandbox take the work of every async context, but not of the pool itself", async (world) => {
    const { ambient, source, manager, transact, notes } = world;
    const opened = latch();
    const earlier = opened.then(() => transact(() => ambient.query(insert(1))));
    const seen = await world.sandboxed(async () => {
      opened.open();
      await earlier;
      await (manager.client as pg.Pool).query(insert(2));
      await source.query(insert(3));
      return (await ambient.query("SELECT id FROM notes ORDER BY id")).rows;
    });

    expect(seen).toEqual([{ id: 1 }, { id: 2 }, { id: 3 }]);
    expect(await notes()).toEqual([3]);
  });

  test("ends a sandbox at its disposal", async ({ manager, ambient, notes }) => {
    const box = await sandbox(manager);
    await ambient.query(insert(1));
    await box[Symbol.asyncDispose]();
    await ambient.query(insert(2));

    expect(await notes()).toEqual([2]);
  });

  test("refuses a second sandbox, and one inside a transaction", async ({ sandboxed, transact }) => {
    expect(await caught(() => sandboxed(() => sandboxed(fail)))).toHaveProperty("name", "PropagationError");
    expect(errorOf(await transact(() => sandboxed(fail))).name).toBe("PropagationError");
  });
});
