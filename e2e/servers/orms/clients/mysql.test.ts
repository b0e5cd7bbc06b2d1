import { Result } from "@mon/result";
import { currentTransaction, Transactional } from "@mon/transactional";
import { mysqlManager } from "@mon/transactional/mysql";
import type { Query } from "mysql2";
import type mysql from "mysql2/promise";
import { expect, vi } from "vitest";
import { caught, errorOf, fail, latch } from "../../managers/support/outcomes.js";
import { onMysql } from "../support/bases.js";
import { describeClient } from "../support/client.js";

type CallbackPool = mysql.Pool["pool"];

const insert = (id: number) => `INSERT INTO notes VALUES (${id})`;
const callbackApiOf = (connection: mysql.PoolConnection) => connection.connection as unknown as CallbackPool;
const idsOf = async (query: Query) => (await query.stream().toArray()).map(({ id }) => id);

/** Gives what a callback is told, errors first. */
const told = (call: (done: (error: unknown, value?: unknown) => void) => unknown) =>
  new Promise((resolve, reject) => call((error, value) => (error ? reject(error) : resolve(value))));

describeClient(onMysql, (test) => {
  test("is in all but its queries the pool", async ({ ambient, source, transact }) => {
    const acquired = vi.fn();
    ambient.on("acquire", acquired);
    await transact(() => ambient.query("SELECT 1"));

    expect(ambient).toBeInstanceOf(source.constructor);
    expect(ambient.pool).toBeInstanceOf(source.pool.constructor);
    expect(ambient.format("SELECT ?", ["a"])).toBe("SELECT 'a'");
    expect(acquired).toHaveBeenCalledOnce();
  });

  test("joins through promises and through callbacks, on the pool and on a lent connection", async (world) => {
    const { ambient } = world;
    const result = await world.transact(async () => {
      const lent = await ambient.getConnection();
      await ambient.execute("INSERT INTO notes VALUES (?)", [1]);
      await told((done) => ambient.pool.query(insert(2), done));
      await told((done) => ambient.pool.execute("INSERT INTO notes VALUES (?)", [3], done));
      await ambient.pool.promise().query(insert(4));
      await told((done) => callbackApiOf(lent).query({ sql: "INSERT INTO notes VALUES (?)" }, [5], done));
      await (await lent.prepare("INSERT INTO notes VALUES (?)")).execute([6]);
      const select = "SELECT id FROM notes ORDER BY id";
      return Result.error([await idsOf(ambient.pool.query(select)), await idsOf(callbackApiOf(lent).query(select))]);
    });

    expect(result).toEqual(Result.error(Array(2).fill([1, 2, 3, 4, 5, 6])));
    expect(await world.notes()).toEqual([]);
  });

  test("lends the transaction's connection, which releasing, destroying and ending leave alone", async (world) => {
    const ways: ((connection: mysql.PoolConnection) => unknown)[] = [
      (connection) => connection.release(),
      (connection) => connection.destroy(),
      (connection) => connection.end(),
      (connection) => world.ambient.releaseConnection(connection),
      (connection) => told((done) => callbackApiOf(connection).end(done)),
    ];
    const result = await world.transact(async () => {
      for (const [id, letGo] of ways.entries()) {
        const connection = await world.ambient.getConnection();
        await connection.query(insert(id));
        await letGo(connection);
      }
      return [world.subject.checkedOut(), await world.notes()];
    });

    expect(result).toEqual(Result.ok([1, []]));
    expect(await world.notes()).toEqual([0, 1, 2, 3, 4]);
  });

  test("makes the driver's own transaction a savepoint", async ({ ambient, transact, notes }) => {
    await transact(async () => {
      const connection = await ambient.getConnection();
      for (const [id, end] of (["commit", "rollback"] as const).entries()) {
        await connection.beginTransaction();
        await connection.query(insert(id));
        await connection[end]();
      }
      expect(await notes()).toEqual([]);
    }).then((result) => result.orElseThrow());

    expect(await notes()).toEqual([0]);
  });

  test("keeps a connection that was taken outside a transaction outside", async ({ ambient, transact, notes }) => {
    const connection = await ambient.getConnection();
    await transact(() => connection.query(insert(1)).then(fail));
    ambient.releaseConnection(connection);

    expect(await notes()).toEqual([1]);
  });

  test("calls back in the caller's async context", async ({ manager, ambient, transact }) => {
    // Its socket is opened in a transaction that has ended by the time it is used.
    await transact(() => ambient.query("SELECT 1"));
    const outside = await ambient.getConnection();
    const calls: ((done: () => void) => unknown)[] = [
      (done) => ambient.pool.query("SELECT 1", done),
      (done) => ambient.pool.query("SELECT 1").on("end", done),
      (done) => ambient.pool.getConnection((_, lent) => lent.query("SELECT 1", () => (lent.release(), done()))),
      (done) => callbackApiOf(outside).execute("SELECT 1", done),
      (done) => callbackApiOf(outside).query("SELECT 1").on("end", done),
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

  test("refuses late work in each of its forms", async ({ ambient, transact, notes }) => {
    const ended = latch();
    let late!: Promise<unknown[]>;
    await transact(async () => {
      const lent = await ambient.getConnection();
      const forms = [
        () => ambient.query(insert(1)),
        () => ambient.getConnection(),
        () => lent.execute(insert(2)),
        () => told((done) => ambient.pool.query(insert(3), done)),
        () => told((done) => ambient.pool.getConnection(done)),
        () => told((done) => callbackApiOf(lent).query(insert(4), done)),
        () => idsOf(ambient.pool.query(insert(5))),
      ];
      late = ended.then(() => Promise.all(forms.map(caught)));
    });
    ended.open();

    expect(await late).toMatchObject(Array(7).fill({ name: "TransactionClosedError" }));
    expect(await notes()).toEqual([]);
  });

  test("makes a manager that acts as the pool's", async ({ ambient, source, transact, notes }) => {
    const second = mysqlManager(ambient);
    const result = await transact(async () => {
      await Transactional.run(second, (tx) => tx.client.query(insert(1)), { propagation: "mandatory" });
      await Transactional.run(second, () => ambient.query(insert(2)), { propagation: "new" });
      return Result.error("undone");
    });

    expect(errorOf(result)).toBe("undone");
    expect(second.client).toBe(source);
    expect(await notes()).toEqual([2]);
  });
});
