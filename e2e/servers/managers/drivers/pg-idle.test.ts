import { finished } from "node:stream/promises";
import { Result } from "@mon/result";
import type { Tx } from "@mon/transactional";
import pg from "pg";
import { from as copyFrom, to as copyTo } from "pg-copy-streams";
import Cursor from "pg-cursor";
import QueryStream from "pg-query-stream";
import { expect } from "vitest";
import { pgPipelineTarget, pgTarget } from "../support/drivers.js";
import { boom, caught, errorOf, fail, latch } from "../support/outcomes.js";
import { describeTarget, eventually, type Topic, type World } from "../support/world.js";

// These are the cases in which pg has answered its caller, or never will, while the server is in another state.

type Client = pg.PoolClient;

const savepoint = { propagation: "savepoint" } as const;
const timedOut = { message: "Query read timeout" };
const blocked = "UPDATE counters SET total = 1 WHERE id = 2";

/** pg reads `query_timeout` from whatever it is given, though its types do not say so. */
const impatient = <T extends object>(query: T) => Object.assign(query, { query_timeout: 30 });
const holdCounter = ({ rival }: World<Client>) => rival("BEGIN", "UPDATE counters SET total = 100 WHERE id = 2");
const untilNoneWaits = ({ server, observer }: World<Client>) =>
  eventually(async () => expect(await server.lockWaits(observer)).toBe(0));

/** Gives the outcome of a `pg.Query`, which has no promise. */
const submitted = (client: Client, query: pg.Query) =>
  new Promise((resolve, reject) => client.query(query).on("end", resolve).on("error", reject));

const timeouts: Topic<Client> = (test) => {
  test("the step hears at once, and the query is cancelled with its row locks", [], async (world) => {
    await holdCounter(world);
    const result = await world.transact(async (tx) => {
      await world.bump(tx, 1);
      await tx.client.query(impatient({ text: blocked }));
    });

    expect(errorOf(result)).toMatchObject(timedOut);
    await eventually(() => world.observer.run("SELECT id FROM counters WHERE id = 1 FOR UPDATE NOWAIT"));
    await untilNoneWaits(world);
  });

  test("a write does not commit when the step catches it, though it is too late to cancel", [], async (world) => {
    const carriedOut = world.proxy.silenceReply(/INSERT/);
    const result = await world.transact(async ({ client }) => {
      await caught(() => client.query(impatient({ text: "INSERT INTO notes VALUES (1)" })));
      await carriedOut;
      world.proxy.restore();
    });

    expect(result.ok).toBe(false);
    expect(await world.notes()).toEqual([]);
  });
};

const refusedByPg: Topic<Client> = (test) => {
  const unsendable = { toPostgres: fail };
  for (const [what, send] of Object.entries<(client: Client) => Promise<unknown>>({
    "a value that cannot be converted": (client) => client.query("SELECT $1::text", [unsendable]),
    "values that are no array": (client) => client.query({ text: "SELECT $1::text", values: "one" as never }),
    "a pg.Query with a value that cannot be converted": (client) =>
      submitted(client, new pg.Query("SELECT $1::text", [unsendable])),
    "a pg.Query with values that are no array": (client) => submitted(client, new pg.Query("SELECT $1::text", "one" as never)),
  })) {
    test(`the transaction carries on after ${what}`, [], async ({ transact, write, notes }) => {
      const result = await transact((tx) => Promise.all([caught(() => send(tx.client)), write(tx, 1)]));

      expect(result).toEqual(Result.ok([expect.any(Error), undefined]));
      expect(await notes()).toEqual([1]);
    });
  }
};

describeTarget(pgTarget, {
  query_timeout: timeouts,
  "refused by pg": refusedByPg,

  "query_timeout, on a connection that stays"(test) {
    for (const [kind, send] of Object.entries<(client: Client) => Promise<unknown>>({
      query: (client) => client.query(impatient({ text: blocked })),
      "query with a callback": (client) => new Promise((_, reject) => client.query(impatient({ text: blocked }), reject)),
      "query with rows": (client) => client.query(impatient({ text: `${blocked} RETURNING id`, rows: 1 })),
      "pg.Query": (client) => submitted(client, impatient(new pg.Query(blocked))),
      cursor: (client) => client.query(impatient(new Cursor(`${blocked} RETURNING id`))).read(1),
      stream: (client) => client.query(impatient(new QueryStream(`${blocked} RETURNING id`))).toArray(),
      "COPY TO": (client) => client.query(impatient(copyTo(`COPY (${blocked} RETURNING id) TO STDOUT`))).toArray(),
      "COPY FROM": (client) => finished(client.query(impatient(copyFrom("COPY notes FROM STDIN")))),
    })) {
      test(`a ${kind} is cancelled while the step carries on, and nothing commits`, [], async (world) => {
        await holdCounter(world);
        let failures;
        const result = await world.transact(async (tx) => {
          await world.write(tx, 1);
          failures = [await caught(() => send(tx.client)), await caught(() => world.write(tx, 2))];
        });
        const rolledBack = { name: "RolledBackError", cause: timedOut };

        expect(failures).toMatchObject([timedOut, rolledBack]);
        expect(errorOf(result)).toMatchObject(rolledBack);
        expect(await world.server.lockWaits(world.observer)).toBe(0);
        expect(await world.notes()).toEqual([]);
      });

      test(`a ${kind} fails only its savepoint`, [], async (world) => {
        await holdCounter(world);
        const result = await world.transact(async (tx) => {
          const inner = await world.transact((inner) => world.write(inner, 1).then(() => send(inner.client)), savepoint);
          await world.write(tx, 2);
          return errorOf(inner);
        });

        expect(result).toMatchObject({ value: timedOut });
        expect(await world.notes()).toEqual([2]);
      });
    }

    test("a savepoint does not keep a write that its step caught too late to cancel", [], async (world) => {
      const carriedOut = world.proxy.silenceReply(/INSERT/);
      const result = await world.transact(async (tx) => {
        const inner = await world.transact(async ({ client }) => {
          await caught(() => client.query(impatient({ text: "INSERT INTO notes VALUES (1)" })));
          await carriedOut;
          world.proxy.restore();
        }, savepoint);
        await world.write(tx, 2);
        return errorOf(inner);
      });

      expect(result).toMatchObject({ value: { name: "RolledBackError", cause: timedOut } });
      expect(await world.notes()).toEqual([2]);
    });
  },

  rows(test) {
    const failing = "SELECT 1 / (5 - n) FROM generate_series(1, 10) n";

    test("gives every page", [], async ({ transact }) => {
      const paged = { text: "SELECT generate_series(1, 5)", rows: 2, rowMode: "array" };

      expect(await transact(async ({ client }) => (await client.query(paged)).rows.flat())).toEqual(Result.ok([1, 2, 3, 4, 5]));
    });

    for (const [what, send] of Object.entries<(client: Client) => Promise<unknown>>({
      "a query that fails on a later page": (client) => client.query({ text: failing, rows: 2 } as pg.QueryConfig),
      "a query that cannot be parsed": (client) => client.query({ text: "SELEKT", rows: 2 } as pg.QueryConfig),
      "a pg.Query that fails": (client) => submitted(client, new pg.Query({ text: failing, rows: 2 } as pg.QueryConfig)),
    })) {
      test(`${what} rejects, and later queries get their own answers`, [], async ({ transact, run, write, notes }) => {
        const result = await transact(async (tx) => {
          const first = await transact(({ client }) => send(client), savepoint);
          const second = await transact((inner) => run(inner, failing), savepoint);
          await write(tx, 1);
          return [errorOf(first), errorOf(second), await run(tx, "SELECT 7 AS n")];
        });

        expect(result).toMatchObject({ value: [{ severity: "ERROR" }, { code: "22012" }, [{ n: 7 }]] });
        expect(await notes()).toEqual([1]);
      });
    }

    test("an abort cancels the query, and keeps the connection", [], async (world) => {
      await holdCounter(world);
      const controller = new AbortController();
      void world.untilBlocked().then(() => controller.abort(boom));
      const step = ({ client }: Tx<Client>) => client.query({ text: blocked, rows: 1 } as pg.QueryConfig);

      expect(errorOf(await world.transact(step, { signal: controller.signal }))).toBe(boom);
      await untilNoneWaits(world);
    });
  },
});

describeTarget(pgPipelineTarget, {
  query_timeout: timeouts,
  "refused by pg": refusedByPg,

  pipeline(test) {
    for (const [kind, send] of Object.entries<(client: Client) => Promise<unknown>>({
      cursor: (client) => client.query(new Cursor("SELECT 1")).read(1),
      stream: (client) => client.query(new QueryStream("SELECT 1")).toArray(),
      "COPY TO": (client) => client.query(copyTo("COPY notes TO STDOUT")).toArray(),
      "COPY FROM": (client) => finished(client.query(copyFrom("COPY notes FROM STDIN")).end("5\n")),
      "query with rows": (client) => client.query({ text: "SELECT 1", rows: 1 } as pg.QueryConfig),
      "pg.Query with rows": (client) => submitted(client, new pg.Query({ text: "SELECT 1", rows: 1 } as pg.QueryConfig)),
    })) {
      test(`a ${kind}, which pg refuses, rejects, and later queries get their own answers`, [], async (world) => {
        const { transact, run, write } = world;
        const result = await transact(async (tx) => {
          const [, refusal] = await Promise.all([write(tx, 1), caught(() => send(tx.client)), write(tx, 2)]);
          await transact((inner) => run(inner, "SELECT 1 / 0"), savepoint);
          return [refusal?.message, await run(tx, "SELECT 7 AS n")];
        });

        expect(result).toEqual(Result.ok([expect.stringMatching(/not supported in pipeline mode/), [{ n: 7 }]]));
        expect(await world.notes()).toEqual([1, 2]);
      });
    }

    test("a refused cursor leaves no query_timeout that would close the connection later", [], async ({ transact, run }) => {
      const result = await transact(async (tx) => {
        await caught(() => tx.client.query(impatient(new Cursor("SELECT 1"))).read(1));
        await run(tx, "SELECT pg_sleep(0.06)");
      });

      expect(result).toEqual(Result.ok());
    });

    for (const position of [0, 1, 2]) {
      test(`a swallowed failure of query ${position + 1} of three commits nothing`, [], async ({ transact, run, notes }) => {
        const texts = [1, 2, 3].map((id, index) => `INSERT INTO notes VALUES (${index === position ? "1 / 0" : id})`);
        const result = await transact((tx) => Promise.allSettled(texts.map((sql) => run(tx, sql))));

        expect(errorOf(result)).toMatchObject({ name: "RolledBackError", cause: { code: "22012" } });
        expect(await notes()).toEqual([]);
      });
    }

    test("a failure that nobody awaits commits nothing", [], async ({ transact, run, notes }) => {
      const result = await transact((tx) => {
        void run(tx, "INSERT INTO notes VALUES (1)");
        void tx.client.query("SELECT 1 / 0");
      });

      expect(errorOf(result)).toMatchObject({ name: "RolledBackError", cause: { code: "22012" } });
      expect(await notes()).toEqual([]);
    });

    for (const [end, kept] of [
      ["COMMIT", [1]],
      ["ROLLBACK", []],
      ["/* ; */ END", [1]],
      ["SELECT 1; COMMIT", [1]],
      ["SELECT ';'; ABORT AND CHAIN", []],
      ["INSERT INTO notes VALUES (3); COMMIT; BEGIN", [1, 3]],
      ["SET LOCAL application_name = 'x'; COMMIT AND CHAIN", [1]],
    ] as const) {
      test(`nothing is sent behind ${end}`, [], async ({ transact, write, run, notes }) => {
        let last;
        const result = await transact(async (tx) => {
          [, , last] = await Promise.all([write(tx, 1), run(tx, end), caught(() => write(tx, 2))]);
        });

        expect(last).toHaveProperty("name", "CommitUnknownError");
        expect(errorOf(result).name).toBe("CommitUnknownError");
        expect(await notes()).toEqual(kept);
      });
    }

    test("a failure among a savepoint's queries leaves the parent's", [], async ({ transact, write, notes }) => {
      const result = await transact(async (tx) => {
        const inner = () => transact((inner) => Promise.all([3, 1, 4].map((id) => write(inner, id))), savepoint);
        const [, , failed] = await Promise.all([write(tx, 1), write(tx, 2), inner()]);
        await Promise.all([write(tx, 5), write(tx, 6)]);
        return errorOf(failed);
      });

      expect(result).toMatchObject({ value: { code: "23505" } });
      expect(await notes()).toEqual([1, 2, 5, 6]);
    });

    test("an abort cancels the query that holds up the others", [], async (world) => {
      await holdCounter(world);
      const controller = new AbortController();
      void world.untilBlocked().then(() => controller.abort(boom));
      const step = (tx: Tx<Client>) =>
        Promise.all([world.write(tx, 1), world.bump(tx, 2), world.bump(tx, 2), world.write(tx, 2)]);

      expect(errorOf(await world.transact(step, { signal: controller.signal }))).toBe(boom);
      await untilNoneWaits(world);
      expect(await world.notes()).toEqual([]);
    });

    test("a silent connection's socket is destroyed, and each of its queries rejects", [], async ({ transact, write, proxy }) => {
      const controller = new AbortController();
      const rejected = latch();
      void proxy.silenceReply(/INSERT/).then(() => controller.abort(boom));
      const step = (tx: Tx<Client>) => Promise.allSettled([1, 2, 3].map((id) => write(tx, id))).then(rejected.open);

      expect(errorOf(await transact(step, { signal: controller.signal }))).toBe(boom);
      await rejected;
      await eventually(() => expect(proxy.clients()).toBe(0));
    });
  },
});
