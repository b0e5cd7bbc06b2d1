import { createRequire } from "node:module";
import { Result } from "@mon/result";
import { Transactional, type Tx } from "@mon/transactional";
import { AsyncTry, each, stream } from "@mon/try";
import type pg from "pg";
import QueryStream from "pg-query-stream";
import { expect, vi } from "vitest";
import { pgTarget } from "../support/drivers.js";
import { boom, errorOf, fail, latch, story } from "../support/outcomes.js";
import { describeTarget, type World } from "../support/world.js";

// These are the recipes of @mon/try, around and inside a transaction on a real server.

type Client = pg.PoolClient;

const CommonJsTry = (createRequire(import.meta.url)("@mon/try") as { AsyncTry: typeof AsyncTry }).AsyncTry;

/** Gives a transaction that stores one more row each time that it runs. */
const payment = ({ manager, write }: World<Client>) => {
  let id = 0;
  return Transactional.of((tx: Tx<Client>) => write(tx, ++id)).withManager(manager);
};

const rowsOf = (client: Client, sql: string): AsyncIterable<{ n: number }> =>
  client.query(new QueryStream(sql, [], { batchSize: 10 }));
const upTo = (last: number) => `SELECT generate_series(1, ${last}) AS n`;
const endless = upTo(2_000_000_000);
const failsAt25 = "SELECT n + 0 / (25 - n) AS n FROM generate_series(1, 50) n";
const numbers = (count: number) => Array.from({ length: count }, (_, index) => index + 1);
const number = ({ n }: { n: number }) => AsyncTry.of(async () => n);
const concurrency = 4;

describeTarget(pgTarget, {
  "a lost reply to COMMIT"(test) {
    type Pay = ReturnType<typeof payment>;
    for (const [how, retried] of Object.entries<(pay: Pay) => AsyncTry<unknown, unknown>>({
      "a when that lets it through": (pay) => AsyncTry.from(() => pay).retry({ when: (e) => e.name !== "ValidationError" }),
      "a mapped error": (pay) =>
        AsyncTry.from(() => pay)
          .mapError((cause) => new Error("payment failed", { cause }))
          .retry(),
      any: (pay) => AsyncTry.any([pay]).retry(),
      "a step that executes it and throws": (pay) => AsyncTry.of(() => pay.execute().then((paid) => paid.ok || fail())).retry(),
      "the CommonJS copy": (pay) => CommonJsTry.any([pay]).retry({ when: () => true }),
    })) {
      test(`stores one row under a retry with ${how}`, [], async (world) => {
        void world.proxy.dropReply(/COMMIT/);

        expect((await retried(payment(world)).execute()).ok).toBe(false);
        expect(await world.notes()).toEqual([1]);
      });
    }

    test("is retried when the user names its tag", [], async (world) => {
      void world.proxy.dropReply(/COMMIT/);
      const pay = payment(world);
      const retried = AsyncTry.from(() => pay).retry({ when: "CommitUnknownError", delay: 0 });

      expect(await retried.execute()).toEqual(Result.ok());
      expect(await world.notes()).toEqual([1, 2]);
    });
  },

  "an abort from the other module format"(test) {
    type Write = ReturnType<typeof payment>;
    for (const [what, wrap] of Object.entries<(write: Write) => AsyncTry<unknown, unknown>>({
      timeout: (write) => CommonJsTry.from(() => write).timeout(60_000),
      all: (write) => CommonJsTry.all([write]),
      any: (write) => CommonJsTry.any([write]),
    })) {
      test(`rolls back under ${what}`, [], async ({ manager, write, notes }) => {
        expect(CommonJsTry).not.toBe(AsyncTry);
        const controller = new AbortController();
        const ended = latch();
        const transaction = Transactional.of(async (tx: Tx<Client>) => {
          tx.afterCommit(ended.open);
          tx.afterRollback(ended.open);
          await write(tx, 1);
          controller.abort(boom);
        }).withManager(manager);
        const result = await AsyncTry.from(() => wrap(transaction)).execute({ signal: controller.signal });
        await ended;

        expect(errorOf(result)).toBe(boom);
        expect(await notes()).toEqual([]);
      });
    }
  },

  "each over a pg-query-stream"(test) {
    test("gives the values in order, and the transaction carries on", [], async ({ transact, write, notes }) => {
      const result = await transact(async (tx) => {
        const values = await each(() => rowsOf(tx.client, upTo(95)), number, { concurrency }).execute();
        await write(tx, 1);
        return values;
      });

      expect(result).toEqual(Result.ok(numbers(95)));
      expect(await notes()).toEqual([1]);
    });

    test("runs a transaction of its own for each row", [], async ({ transact, write, notes }) => {
      const store = ({ n }: { n: number }) => transact((tx) => write(tx, n), { propagation: "new" });
      const result = await transact(({ client }) => each(rowsOf(client, upTo(25)), store, { concurrency }).execute());

      expect(result.ok).toBe(true);
      expect(await notes()).toEqual(numbers(25));
    });

    test("closes the stream at the first error, which frees the connection", [], async ({ transact, write, notes }) => {
      const result = await transact(async (tx) => {
        const check = ({ n }: { n: number }) => (n === 15 ? Result.error(boom) : Result.ok(n));
        const checked = await each(rowsOf(tx.client, endless), check, { concurrency }).execute();
        await write(tx, 1);
        return errorOf(checked);
      });

      expect(result).toEqual(Result.ok(boom));
      expect(await notes()).toEqual([1]);
    });

    test("fails with the server's error", [], async ({ transact }) => {
      const result = await transact(({ client }) => each(rowsOf(client, failsAt25), number, { concurrency }).execute());

      expect(story(errorOf(result))).toMatch(/22012/);
    });

    test("never gives a part of the rows when its transaction is aborted", [], async ({ transact }) => {
      const controller = new AbortController();
      const visit = (row: { n: number }) => (row.n === 15 && controller.abort(boom), number(row));
      let reading!: Promise<Result<unknown, unknown>>;
      const step = ({ client }: Tx<Client>) => (reading = each(rowsOf(client, endless), visit, { concurrency }).execute());

      expect(errorOf(await transact(step, { signal: controller.signal }))).toBe(boom);
      expect(errorOf(await reading)).toBe(boom);
    });
  },

  "stream over a pg-query-stream"(test) {
    test("reads only what is asked for, and a break frees the connection", [], async ({ transact, write, notes }) => {
      const visit = vi.fn(number);
      const result = await transact(async (tx) => {
        const seen = [];
        for await (const item of stream(rowsOf(tx.client, endless), visit, { concurrency })) {
          if (seen.push(item.orElseThrow()) === 35) break;
        }
        await write(tx, 1);
        return seen;
      });

      expect(result).toEqual(Result.ok(numbers(35)));
      expect(visit.mock.calls.length).toBeLessThanOrEqual(35 + concurrency);
      expect(await notes()).toEqual([1]);
    });

    test("ends with the server's error, and nothing commits", [], async ({ transact, write, notes }) => {
      const items: Result<number, unknown>[] = [];
      const result = await transact(async (tx) => {
        await write(tx, 1);
        for await (const item of stream(rowsOf(tx.client, failsAt25), number, { concurrency })) items.push(item);
      });

      expect(items.pop()).toMatchObject({ error: { code: "22012" } });
      expect(items).toEqual(numbers(items.length).map((n) => Result.ok(n)));
      expect(errorOf(result)).toMatchObject({ name: "RolledBackError", cause: { code: "22012" } });
      expect(await notes()).toEqual([]);
    });

    test("ends with an error when the connection is cut", [], async ({ transact, proxy }) => {
      let last: Result<number, unknown> | undefined;
      let reading!: Promise<void>;
      async function read({ client }: Tx<Client>) {
        for await (last of stream(rowsOf(client, endless), number, { concurrency }))
          if (last.ok && last.value === 15) proxy.cut();
      }

      expect((await transact((tx) => (reading = read(tx)))).ok).toBe(false);
      await reading;
      expect(last).toMatchObject({ error: { message: expect.stringMatching(/terminat|ECONNRESET|EPIPE/) } });
    });
  },
});
