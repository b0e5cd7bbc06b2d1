import { once } from "node:events";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { Result } from "@mon/result";
import { currentTransaction, Transactional } from "@mon/transactional";
import { postgresManager } from "@mon/transactional/postgres";
import { expect } from "vitest";
import { boom, caught, errorOf, fail, latch } from "../../managers/support/outcomes.js";
import { type ClientTopic, describeClient } from "../support/client.js";
import { onPostgresJs, type Sql } from "../support/postgres-js.js";

const insert = (sql: Pick<Sql, "unsafe">, id: number) => sql.unsafe("INSERT INTO notes VALUES ($1)", [id]);

const topic: ClientTopic<Sql> = (test) => {
  test("takes no more round trips than sql.begin", async ({ ambient, source, transact, proxy, notes }) => {
    async function three(sql: Sql, id: number) {
      await sql`INSERT INTO notes VALUES (${id})`;
      await sql`UPDATE counters SET total = ${id}`;
      await sql`SELECT id FROM notes`;
    }
    const ways = [
      (id: number) => source.begin((sql) => three(sql as unknown as Sql, id)),
      (id: number) => transact(() => three(ambient, id)),
    ];
    const counts = [];
    for (const [index, way] of [...ways, ...ways].entries()) counts.push(await proxy.roundTrips(() => way(index)));

    // The first two prepare the statements.
    expect(counts[3]).toBeLessThanOrEqual(Number(counts[2]));
    expect(await notes()).toEqual([0, 1, 2, 3]);
  });

  test("keeps fragments, helpers and modifiers, and runs no fragment by itself", async ({ ambient: sql, transact, notes }) => {
    const result = await transact(async () => {
      const unused = sql`INSERT INTO notes VALUES (9)`;
      await sql`INSERT INTO ${sql("notes")} ${sql([{ id: 1 }, { id: 2 }, { id: 3 }])}`;
      const rows = await sql`SELECT id FROM notes ${sql`WHERE id IN ${sql([1, 3, 9])}`} ORDER BY id`.values();
      return Result.error([[...rows], unused instanceof Promise]);
    });

    expect(result).toEqual(Result.error([[[1], [3]], true]));
    expect(await notes()).toEqual([]);
  });

  test("lends the transaction's connection to reserve, whose BEGIN is a savepoint", async ({ ambient, transact, notes }) => {
    const result = await transact(async () => {
      const lent = await ambient.reserve();
      for (const [id, end] of ["COMMIT", "ROLLBACK"].entries()) {
        await lent`BEGIN`;
        await insert(lent, id);
        await lent.unsafe(end);
      }
      lent.release();
      await insert(ambient, 2);
      return notes();
    });

    expect(result).toEqual(Result.ok([]));
    expect(await notes()).toEqual([0, 2]);
  });

  test("keeps a connection that was reserved outside a transaction outside", async ({ ambient, transact, notes }) => {
    await ambient`SELECT 1`;
    const reserved = await ambient.reserve();
    await transact(() => insert(reserved, 1).then(fail));
    reserved.release();

    expect(await notes()).toEqual([1]);
  });

  test("nests begin and savepoint on tx.client", async ({ source, notes }) => {
    const result = await Transactional.run(postgresManager(source), async ({ client }) => {
      await client.begin((sql) => [insert(sql, 1), insert(sql, 2)]);
      return caught(() => client.savepoint((sql) => insert(sql, 3).then(fail)));
    });

    expect(result).toEqual(Result.ok(boom));
    expect(await notes()).toEqual([1, 2]);
  });

  test("refuses a query that was made in a transaction and is started after it", async ({ ambient, transact, notes }) => {
    const { query } = (await transact(() => ({ query: insert(ambient, 1) }))).orElseThrow();

    expect(await caught(() => query)).toHaveProperty("name", "TransactionClosedError");
    expect(await notes()).toEqual([]);
  });

  test("calls back in the caller's async context", async ({ manager, ambient, transact }) => {
    await transact(() => ambient`SELECT 1`);
    const reserved = await ambient.reserve();
    async function seen(...more: Sql[]) {
      const all: unknown[] = [];
      const look = () => void all.push(currentTransaction(manager));
      for (const sql of [ambient, reserved, ...more]) {
        await sql`SELECT 1`.forEach(look);
        await sql`SELECT 1`.cursor(look);
      }
      return all;
    }
    const inside = await ambient.begin((sql) =>
      sql.savepoint((own) => transact(async (tx) => (await seen(own as unknown as Sql)).map((found) => found === tx))),
    );
    const outside = (await seen()).map(Boolean);
    reserved.release();

    expect([inside, outside]).toEqual([Result.ok(Array(6).fill(true)), Array(4).fill(false)]);
  });

  test("copies in and out in the transaction", async ({ ambient, transact, notes }) => {
    const result = await transact(async () => {
      await pipeline(Readable.from(["1\n", "2\n"]), await ambient`COPY notes FROM STDIN`.writable());
      return Result.error((await (await ambient`COPY notes TO STDOUT`.readable()).toArray()).join(""));
    });

    expect(result).toEqual(Result.error("1\n2\n"));
    expect(await notes()).toEqual([]);
  });

  test("rolls back when a step throws with a COPY open", async ({ ambient, transact, notes }) => {
    const result = await transact(async () => {
      (await ambient`COPY notes FROM STDIN`.writable()).write("1\n");
      fail();
    });

    expect(errorOf(result)).toBe(boom);
    expect(await notes()).toEqual([]);
  });

  test("cancels a COPY that is left unread, and fails its stream", async ({ ambient, transact, server, observer }) => {
    let rows!: Readable;
    const result = await transact(async () => {
      rows = await ambient`COPY (SELECT id, pg_sleep(id / 200000 * 600) FROM generate_series(1, 200000) id) TO STDOUT`.readable();
      await once(rows, "readable");
      fail();
    });

    expect(errorOf(result)).toBe(boom);
    expect(await caught(() => rows.toArray())).toHaveProperty("name", "TransactionClosedError");
    expect(await server.openTransactions(observer)).toBe(0);
  });

  test("commits after a COPY that its reader has left", async ({ ambient, transact, notes }) => {
    const result = await transact(async () => {
      const rows = await ambient`COPY (SELECT generate_series(1, 200000)) TO STDOUT`.readable();
      await once(rows, "readable");
      rows.destroy();
      await insert(ambient, 1);
    });

    expect(result).toEqual(Result.ok());
    expect(await notes()).toEqual([1]);
  });

  test("has a listener called in the async context in which it was added", async ({ ambient, transact }) => {
    // The first listener opens the socket.
    await transact(() => ambient.listen("first", () => {}));
    const seen = new Promise((resolve) => {
      void ambient.listen("second", () => resolve(caught(() => insert(ambient, 1)))).then(() => ambient.notify("second", ""));
    });

    expect(await seen).toBeUndefined();
  });

  test("notifies only if the transaction commits", async ({ ambient, transact }) => {
    const [heard, last] = [[] as string[], latch()];
    await ambient.listen("notes", (payload) => (heard.push(payload), payload === "kept" && last.open()));
    await transact(() => ambient.notify("notes", "undone").then(fail));
    await transact(() => ambient.notify("notes", "kept"));
    await last;

    expect(heard).toEqual(["kept"]);
  });

  test("makes a manager that acts as the pool's, and is in all else the pool", async ({ ambient, source, transact, notes }) => {
    const second = postgresManager(ambient);
    await transact(async () => {
      await Transactional.run(second, (tx) => insert(tx.client, 1), { propagation: "mandatory" });
      await Transactional.run(second, () => insert(ambient, 2), { propagation: "new" });
      fail();
    });

    expect(second.client).toBe(source);
    expect(ambient.options).toBe(source.options);
    expect(await notes()).toEqual([2]);
  });

  test("refuses what would leave the transaction", async ({ source }) => {
    const manager = postgresManager(source);
    const attempts = [
      Transactional.run(manager, (tx) => tx.client.end()),
      Transactional.run(manager, (tx) => tx.client.prepare("two phases")),
      Transactional.run(manager, () => manager.ambient.largeObject()),
    ];

    expect((await Promise.all(attempts)).map(errorOf)).toEqual(Array(3).fill(expect.any(TypeError)));
  });
};

for (const base of onPostgresJs) describeClient(base, topic);

describeClient(onPostgresJs[1], (test) => {
  const copyEach = async (sql: Sql, last: number, onRow = () => {}) => {
    for await (const [row] of sql`SELECT generate_series(1, 9) AS id`.cursor()) {
      await insert(sql, Math.min(row?.id, last));
      onRow();
    }
  };

  test("runs queries between the batches of a cursor", async ({ ambient, transact, notes }) => {
    expect(await transact(() => copyEach(ambient, 9))).toEqual(Result.ok());
    expect(await notes()).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9]);
  });

  test("rolls those back when one fails, and on an abort", async ({ ambient, transact, notes }) => {
    const controller = new AbortController();
    const aborted = () => copyEach(ambient, 9, () => controller.abort(boom));

    expect(errorOf(await transact(() => copyEach(ambient, 2)))).toHaveProperty("code", "23505");
    expect(errorOf(await transact(aborted, { signal: controller.signal }))).toBe(boom);
    expect(await notes()).toEqual([]);
  });
});
