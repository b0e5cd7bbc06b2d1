import { Result } from "@mon/result";
import { Transactional, type Tx } from "@mon/transactional";
import { pgManager } from "@mon/transactional/pg";
import { drizzle } from "drizzle-orm/node-postgres";
import pg from "pg";
import Cursor from "pg-cursor";
import QueryStream from "pg-query-stream";
import { expect, it, vi } from "vitest";
import { pgTarget } from "../support/drivers.js";
import { pgSchema } from "../support/orms.js";
import { boom, caught, errorOf, fail } from "../support/outcomes.js";
import { startTlsFront } from "../support/tls.js";
import { describeTarget, eventually } from "../support/world.js";

const closed = { name: "TransactionClosedError" };
const series = "SELECT generate_series(1, 500) AS n";

it("refuses a Client in place of a Pool", () => {
  expect(() => pgManager(new pg.Client() as never)).toThrow(/a pg Pool, not a Client/);
});

describeTarget(pgTarget, {
  queries(test) {
    test("sends only BEGIN, the steps' queries and COMMIT or ROLLBACK", [], async ({ transact, subject, run }) => {
      const client = await (subject.source as pg.Pool).connect();
      const query = vi.spyOn(client, "query");
      client.release();
      await transact((tx) => run(tx, "SELECT 1"), { isolation: "serializable", readOnly: true, timeout: 60_000, retry: {} });
      await transact((tx) => run(tx, "SELECT 1 / 0"));

      expect(query.mock.calls.flat()).toEqual([
        ...["BEGIN ISOLATION LEVEL SERIALIZABLE READ ONLY", "SELECT 1", "COMMIT"],
        ...["BEGIN", "SELECT 1 / 0", "ROLLBACK"],
      ]);
    });

    test("takes values, and a config with a name and a row mode", [], async ({ transact }) => {
      const result = await transact(async ({ client }) => [
        (await client.query("SELECT $1::int AS n", [1])).rows,
        (await client.query({ name: "twice", text: "SELECT $1::int * 2", values: [1], rowMode: "array" })).rows,
        client.escapeIdentifier("a b"),
      ]);

      expect(result).toEqual(Result.ok([[{ n: 1 }], [[2]], '"a b"']));
    });

    test("answers the callback form, in the transaction's context", [], async ({ transact, manager, notes }) => {
      const result = await transact(
        ({ client }) =>
          new Promise((resolve) =>
            client.query("INSERT INTO notes VALUES ($1)", [1], (error, { rowCount }) =>
              resolve([error, rowCount, manager.client === client]),
            ),
          ),
      );

      expect(result).toEqual(Result.ok([null, 1, true]));
      expect(await notes()).toEqual([1]);
    });

    test("gives a callback its error, and does not commit", [], async ({ transact }) => {
      const callback = vi.fn();
      const result = await transact(({ client }) => client.query("SELECT 1 / 0", callback));

      expect(errorOf(result)).toMatchObject({ name: "RolledBackError", cause: { code: "22012" } });
      expect(callback.mock.calls).toMatchObject([[{ code: "22012" }]]);
    });

    test("refuses every form of query after the end", [], async ({ transact }) => {
      const client = (await transact((tx) => tx.client)).orElseThrow();

      expect(await new Promise((resolve) => client.query("SELECT 1", resolve))).toMatchObject(closed);
      expect(await new Promise((resolve) => client.query(new pg.Query("SELECT 1") as never, resolve))).toMatchObject(closed);
      expect(await caught(() => client.query(new Cursor(series)).read(1))).toMatchObject(closed);
      expect(await caught(() => client.query(new QueryStream(series)).toArray())).toMatchObject(closed);
    });

    test("carries on after an argument that pg refuses", [], async ({ transact, write, notes }) => {
      const result = await transact((tx) => caught(() => tx.client.query(undefined as never)).then(() => write(tx, 1)));

      expect(result).toEqual(Result.ok());
      expect(await notes()).toEqual([1]);
    });

    test("refuses to release the client from a step", [], async ({ transact }) => {
      expect(errorOf(await transact(({ client }) => client.release())).message).toMatch(/Do not call release/);
    });

    test("fails, and crashes nothing, if the backend dies just as the pool hands its client over", [], async (world) => {
      const step = vi.fn();
      // pg emits this for a backend that has died. The pool has taken its own listener off by the next microtask.
      (world.subject.source as pg.Pool).once("acquire", (client) => queueMicrotask(() => client.emit("error", boom)));

      expect(errorOf(await world.transact(step))).toBe(boom);
      expect(step).not.toHaveBeenCalled();
    });

    test("leaves no listener on a pooled client", [], async ({ transact, subject }) => {
      const counts = [];
      for (let round = 0; round < 2; round++) {
        const client = await (subject.source as pg.Pool).connect();
        const emitters = [client, (client as unknown as pg.Client).connection];
        counts.push(emitters.flatMap((emitter) => emitter.eventNames().map((name) => emitter.listenerCount(name))));
        client.release();
        await transact(() => {});
        await transact(fail);
      }

      expect(counts[1]).toEqual(counts[0]);
    });

    test("lets Drizzle run on the client", [], async ({ transact, notes }) => {
      const insert = (tx: Tx<pg.PoolClient>, id: number) => drizzle(tx.client).insert(pgSchema.notes).values({ id });
      await transact((tx) => insert(tx, 1));
      await transact((tx) => insert(tx, 2).then(fail));

      expect(await notes()).toEqual([1]);
    });
  },

  cursors(test) {
    test("reads a cursor and a stream between other queries", [], async ({ transact, write, notes }) => {
      const result = await transact(async (tx) => {
        await write(tx, 1);
        const cursor = tx.client.query(new Cursor(series));
        const first = await cursor.read(2);
        await cursor.close();
        const streamed = await tx.client.query(new QueryStream(series)).toArray();
        await write(tx, 2);
        return [first, streamed.length];
      });

      expect(result).toEqual(Result.ok([[{ n: 1 }, { n: 2 }], 500]));
      expect(await notes()).toEqual([1, 2]);
    });

    for (const [kind, read] of Object.entries({
      cursor: (client: pg.PoolClient, sql: string) => client.query(new Cursor(sql)).read(10),
      stream: (client: pg.PoolClient, sql: string) => client.query(new QueryStream(sql)).toArray(),
    })) {
      test(`does not commit after a swallowed error of a ${kind}`, [], async ({ transact, write, notes }) => {
        const result = await transact((tx) =>
          write(tx, 1).then(() => caught(() => read(tx.client, "SELECT 1 / total FROM counters"))),
        );

        expect(errorOf(result)).toMatchObject({ name: "RolledBackError", cause: { code: "22012" } });
        expect(await notes()).toEqual([]);
      });
    }

    test("rolls back when a step throws halfway through a stream", [], async ({ transact, write, notes }) => {
      const result = await transact(async (tx) => {
        await write(tx, 1);
        for await (const row of tx.client.query(new QueryStream(series))) if (row.n === 2) fail();
      });

      expect(errorOf(result)).toBe(boom);
      expect(await notes()).toEqual([]);
    });

    test("rolls back when a step throws with a cursor left open", [], async ({ transact, write, notes }) => {
      const result = await transact((tx) => write(tx, 1).then(() => tx.client.query(new Cursor(series)).read(1).then(fail)));

      expect(errorOf(result)).toBe(boom);
      expect(await notes()).toEqual([]);
    });
  },

  TLS(test) {
    test("cancels a long query", [], async ({ server, observer, rival, untilBlocked }) => {
      const { close, ...config } = await startTlsFront(server.url());
      const pool = new pg.Pool(config);
      const controller = new AbortController();
      await rival("BEGIN", "UPDATE counters SET total = 1");
      const result = Transactional.of((tx: Tx<pg.PoolClient>) => tx.client.query("DELETE FROM counters"))
        .withManager(pgManager(pool))
        .execute({ signal: controller.signal });
      await untilBlocked();
      controller.abort(boom);

      expect(errorOf(await result)).toBe(boom);
      await eventually(async () => expect(await server.lockWaits(observer)).toBe(0));
      await pool.end();
      close();
    });
  },
});
