import { Result } from "@mon/result";
import { Transactional, type Tx } from "@mon/transactional";
import { mysqlManager } from "@mon/transactional/mysql";
import { drizzle } from "drizzle-orm/mysql2";
import mysql from "mysql2/promise";
import { expect } from "vitest";
import { deadlock } from "../contract/conflicts.js";
import { mysqlTarget } from "../support/drivers.js";
import { mysqlSchema } from "../support/orms.js";
import { boom, caught, errorOf, fail } from "../support/outcomes.js";
import { describeTarget, type World } from "../support/world.js";

const insert = "INSERT INTO notes VALUES (?)";

describeTarget(mysqlTarget, {
  queries(test) {
    test("refuses a callback pool, and says what to do", [], async ({ subject }) => {
      expect(() => mysqlManager((subject.source as mysql.Pool).pool as never)).toThrow(/call its promise\(\)/);
    });

    test("runs execute, prepared statements and options in the transaction", [], async ({ transact, notes }) => {
      const writeThree = async ({ client }: Tx<mysql.PoolConnection>, first: number) => {
        await client.execute(insert, [first]);
        await client.query({ sql: insert, values: [first + 1] });
        const statement = await client.prepare(insert);
        await statement.execute([first + 2]);
        await statement.close();
      };

      expect(await transact((tx) => writeThree(tx, 1))).toEqual(Result.ok());
      expect(errorOf(await transact((tx) => writeThree(tx, 4).then(fail)))).toBe(boom);
      expect(await notes()).toEqual([1, 2, 3]);
    });

    test("refuses a prepared statement that was kept past the end", [], async ({ transact, notes }) => {
      const statement = (await transact(({ client }) => client.prepare(insert))).orElseThrow();

      expect(await caught(() => statement.execute([1]))).toHaveProperty("name", "TransactionClosedError");
      expect(await notes()).toEqual([]);
    });

    test("retries a deadlock that a step swallows in a prepared statement", [], async (world) => {
      const collide = async ({ client }: Tx, _: unknown, own: number) => {
        const statement = await (client as mysql.PoolConnection).prepare("UPDATE counters SET total = total + 1 WHERE id = ?");
        await caught(() => statement.execute([3 - own]));
      };

      expect(await deadlock(world as World, collide, { retry: {} })).toMatchObject({ failures: [], committed: [1, 2] });
      expect(await world.totals()).toEqual([2, 2]);
    });

    for (const method of ["commit", "beginTransaction"] as const) {
      test(`says that the outcome is unknown after the client's ${method}`, [], async ({ transact, write, notes }) => {
        expect(errorOf(await transact((tx) => write(tx, 1).then(() => tx.client[method]()))).name).toBe("CommitUnknownError");
        expect(await notes()).toEqual([1]);
      });
    }

    test("refuses to release the connection from a step", [], async ({ transact }) => {
      expect(errorOf(await transact(({ client }) => client.release())).message).toMatch(/Do not call release/);
      expect(errorOf(await transact(({ client }) => client[Symbol.asyncDispose]())).message).toMatch(/Do not call asyncDispose/);
    });

    test("says that the outcome is unknown after DDL with readOnly, which the server runs", [], async (world) => {
      const result = await world.transact((tx) => world.run(tx, "CREATE TABLE extra (id INT)"), { readOnly: true });

      expect(errorOf(result).name).toBe("CommitUnknownError");
      expect(await world.observer.run("SELECT id FROM extra")).toEqual([]);
    });

    test("sees DDL among multiple statements", [], async ({ server, notes }) => {
      const pool = mysql.createPool({ uri: server.url(), multipleStatements: true });
      const result = await Transactional.of((tx: Tx<mysql.PoolConnection>) =>
        tx.client.query("INSERT INTO notes VALUES (1); CREATE TABLE extra (id INT)"),
      )
        .map((_, tx) => tx.client.query(insert, [2]))
        .withManager(mysqlManager(pool))
        .execute();
      await pool.end();

      expect(errorOf(result).name).toBe("CommitUnknownError");
      expect(await notes()).toEqual([1]);
    });

    test("lets Drizzle run on the connection", [], async ({ transact, notes }) => {
      const write = (tx: Tx<mysql.PoolConnection>, id: number) => drizzle(tx.client).insert(mysqlSchema.notes).values({ id });
      await transact((tx) => write(tx, 1));
      await transact((tx) => write(tx, 2).then(fail));

      expect(await notes()).toEqual([1]);
    });
  },
});
