import { once } from "node:events";
import { Readable, Writable } from "node:stream";
import { finished, pipeline } from "node:stream/promises";
import { Result } from "@mon/result";
import { Locker, Mutex, type Tx } from "@mon/transactional";
import type pg from "pg";
import { from as copyFrom, to as copyTo } from "pg-copy-streams";
import Cursor from "pg-cursor";
import QueryStream from "pg-query-stream";
import { expect } from "vitest";
import { pgTarget } from "../support/drivers.js";
import { boom, caught, errorOf, fail, forever, latch } from "../support/outcomes.js";
import { describeTarget, eventually, type World } from "../support/world.js";

type Client = pg.PoolClient;

const endless = "SELECT generate_series(1, 2000000000) AS n";
const blocked = "SELECT id FROM counters FOR UPDATE";
const savepoint = { propagation: "savepoint" } as const;

/** Work that is open on the connection. `rest` goes on with it, and resolves only if it ends as if it were whole. */
interface Work {
  rest(): Promise<unknown>;
  /** Has it read its socket again, where it does that itself: a socket that nobody reads does not show that it has closed. */
  wake?(): unknown;
}

type Open = (client: Client, world: World<Client>) => Promise<Work>;

/** Takes note of how work that is under way ends, so that its failure is no unhandled rejection. */
function underWay(work: Promise<unknown>) {
  work.catch(() => {});
  return { rest: () => work };
}

/** Starts work that the server holds up, as a rival has the rows and tables that it needs. */
const heldUp =
  (start: (client: Client) => Promise<unknown>): Open =>
  async (client, world) => {
    await world.rival("BEGIN", "LOCK TABLE counters IN EXCLUSIVE MODE");
    const work = underWay(start(client));
    await world.untilBlocked();
    return work;
  };

async function piped(source: Readable) {
  const first = latch();
  const work = underWay(pipeline(source, new Writable({ objectMode: true, write: (_, __, done) => (first.open(), done()) })));
  await first;
  return work;
}

async function paused(source: Readable) {
  await once(source, "readable");
  return { rest: () => source.toArray() };
}

function* lines(first: number) {
  for (let id = first; ; id += 100) yield Array.from({ length: 100 }, (_, index) => `${id + index}\n`).join("");
}

const copying = (world: World<Client>) =>
  eventually(async () => expect(await world.observer.run("SELECT 1 FROM pg_stat_progress_copy")).toHaveLength(1));

const kinds: Record<string, Open> = {
  async "a cursor between reads"(client) {
    const cursor = client.query(new Cursor(endless));
    await cursor.read(1);
    return { rest: () => cursor.read(1) };
  },
  async "a cursor that was never read"(client) {
    const cursor = client.query(new Cursor(endless));
    return { rest: () => cursor.read(1) };
  },
  async "a stream that waits behind a cursor"(client) {
    await client.query(new Cursor(endless)).read(1);
    // Like any query that is never sent, it has the reason as its cause.
    const reading = client.query(new QueryStream(endless)).toArray();
    return underWay(reading.catch((error) => Promise.reject(error.cause ?? error)));
  },
  "a cursor in mid-read": heldUp((client) => client.query(new Cursor(blocked)).read(10)),
  "a stream in mid-read": heldUp((client) => client.query(new QueryStream(blocked)).toArray()),
  "a stream that nobody reads": (client) => paused(client.query(new QueryStream(endless))),
  "a stream in a pipeline": (client) => piped(client.query(new QueryStream(endless))),
  async "a COPY TO that nobody reads"(client) {
    const stream = client.query(copyTo(`COPY (${endless}) TO STDOUT`));
    return { ...(await paused(stream)), wake: () => stream.resume() };
  },
  "a COPY TO in a pipeline": (client) => piped(client.query(copyTo(`COPY (${endless}) TO STDOUT`))),
  "a COPY TO that waits for a lock": heldUp((client) => client.query(copyTo(`COPY (${blocked}) TO STDOUT`)).toArray()),
  async "a COPY FROM between writes"(client, world) {
    const stream = client.query(copyFrom("COPY notes FROM STDIN"));
    stream.write("5\n");
    await copying(world);
    return { rest: () => finished(stream.end("6\n")) };
  },
  async "a COPY FROM in a pipeline"(client, world) {
    const work = underWay(pipeline(Readable.from(lines(2_000)), client.query(copyFrom("COPY notes FROM STDIN"))));
    await copying(world);
    return work;
  },
  "a COPY FROM that has all its data": heldUp((client) =>
    finished(client.query(copyFrom("COPY counters FROM STDIN")).end("3\t0\n")),
  ),
};

const backendOf = async ({ run, server }: World<Client>, tx: Tx<Client>) => (await run(tx, server.whoAmI))[0]?.id;

describeTarget(pgTarget, {
  "open work"(test) {
    for (const [kind, open] of Object.entries(kinds)) {
      /** Writes note 1, opens the work, and calls `end`. It gives the transaction's error and the work's. */
      async function endWith(world: World<Client>, end: (backend: unknown) => unknown, signal?: AbortSignal) {
        let work!: Work;
        const step = async (tx: Tx<Client>) => {
          const backend = await backendOf(world, tx);
          await world.write(tx, 1);
          work = await open(tx.client, world);
          await end(backend);
          if (!signal) work.wake?.();
          await forever();
        };
        const error = errorOf(await world.transact(step, signal && { signal }));
        const failure = await caught(work.rest);
        expect(await world.notes()).toEqual([]);
        // The rival, if any, is still there: only a cancellation can have ended the wait.
        await eventually(async () => expect(await world.server.lockWaits(world.observer)).toBe(0));
        return { error, failure };
      }

      test(`${kind} fails when a step throws`, [], async (world) => {
        expect(await endWith(world, fail)).toMatchObject({ error: boom, failure: { name: "TransactionClosedError" } });
        expect((world.subject.source as pg.Pool).idleCount).toBe(1);
      });

      test(`${kind} fails with the reason of an abort`, [], async (world) => {
        const controller = new AbortController();
        const { error, failure } = await endWith(world, () => controller.abort(boom), controller.signal);

        expect(error).toBe(boom);
        expect(failure).toBe(boom);
      });

      test(`${kind} fails when the backend is killed`, [], async (world) => {
        const { error, failure } = await endWith(world, (backend) => world.observer.run(world.server.kill(backend)));

        expect(error).not.toHaveProperty("_tag");
        expect(failure?.message).toMatch(/terminat|ECONNRESET|EPIPE/);
      });

      test(`${kind} fails when the connection is cut`, [], async (world) => {
        // A backend that waits for a lock does not notice that its client has gone.
        const { error, failure } = await endWith(world, () => (world.proxy.cut(), world.rivals[0]?.run("ROLLBACK")));

        expect(error).not.toHaveProperty("_tag");
        expect(failure?.message).toMatch(/terminat|ECONNRESET|EPIPE/);
      });

      test(`${kind} fails with its savepoint, and the parent commits`, [], async (world) => {
        let work!: Work;
        const result = await world.transact(async (tx) => {
          await world.write(tx, 1);
          const inner = await world.transact(async ({ client }) => ((work = await open(client, world)), fail()), savepoint);
          await world.write(tx, 2);
          return errorOf(inner);
        });

        expect(result).toEqual(Result.ok(boom));
        expect(await caught(work.rest)).toHaveProperty("name", "TransactionClosedError");
        expect(await world.notes()).toEqual([1, 2]);
      });
    }

    test("a stream fails, and its socket is destroyed, when the network is silent after an abort", [], async (world) => {
      const controller = new AbortController();
      let reading!: Promise<Error | undefined>;
      void world.proxy.silenceReply(/generate_series/).then(() => controller.abort(boom));
      const result = await world.transact(
        ({ client }) => (reading = caught(() => client.query(new QueryStream(endless)).toArray())),
        {
          signal: controller.signal,
        },
      );

      expect(errorOf(result)).toBe(boom);
      expect(await reading).toBe(boom);
      await eventually(() => expect(world.proxy.clients()).toBe(0));
    });

    test("a Locker's step that reads a stream ends on a timeout, and frees its lock", [], async ({ transact }) => {
      const mutex = new Mutex();
      let reading: Promise<Error | undefined> | undefined;
      const read = (client: Client) => (reading = caught(() => client.query(new QueryStream(endless)).forEach(() => {})));
      const step = ({ client }: Tx<Client>) =>
        Locker.of(() => read(client))
          .withLock(mutex)
          .execute();
      let result;
      // On a busy machine the time can run out before the step has begun.
      do result = await transact(step, { timeout: 100 });
      while (!reading);

      expect(errorOf(result).name).toBe("TimeoutError");
      expect(await reading).toBe(errorOf(result));
      expect(
        await Locker.of(() => "free")
          .withLock(mutex)
          .execute(),
      ).toEqual(Result.ok("free"));
    });

    test("a cursor that a failed inner transaction left open does not hold up the rollback", [], async ({ transact }) => {
      const result = await transact(async () => {
        await transact(({ client }) => client.query(new Cursor(endless)).read(1).then(fail));
      });

      expect(errorOf(result)).toMatchObject({ name: "RolledBackError", cause: boom });
    });

    test("a cursor can be closed after its transaction has failed", [], async ({ transact }) => {
      let cursor!: Cursor;
      await transact(({ client }) => (cursor = client.query(new Cursor(endless))).read(1).then(fail));

      await expect(cursor.close()).resolves.toBeUndefined();
      expect(await caught(() => cursor.read(1))).toHaveProperty("name", "TransactionClosedError");
    });

    test("what a failed COPY FROM had not sent yet reaches no later COPY", [], async ({ transact, notes, proxy }) => {
      const [line, count] = ["5\n".repeat(32_768), 400];
      await transact(async ({ client }) => {
        const stream = client.query(copyFrom("COPY notes FROM STDIN"));
        const held = proxy.silenceReply(/COPY/);
        for (let index = 0; index < count; index++) stream.write(line);
        await held;
        proxy.restore();
        await eventually(() => expect(stream.writableCorked).toBe(0));
        fail();
      });
      const result = await transact(({ client }) => finished(client.query(copyFrom("COPY notes FROM STDIN")).end("1\n")));

      expect(result).toEqual(Result.ok());
      expect(await notes()).toEqual([1]);
    });
  },

  "work that a step ends"(test) {
    const few = "SELECT generate_series(1, 50000)";

    test("copies in and out, between other queries", [], async ({ transact, write, notes }) => {
      const result = await transact(async (tx) => {
        const copyOut = async () => (await tx.client.query(copyTo("COPY notes TO STDOUT")).toArray()).join("");
        const copyIn = () => pipeline(Readable.from(["2\n", "3\n"]), tx.client.query(copyFrom("COPY notes FROM STDIN")));
        return Promise.all([write(tx, 1), copyIn(), copyOut(), copyOut(), write(tx, 4)]);
      });

      expect(result).toEqual(Result.ok([undefined, undefined, "1\n2\n3\n", "1\n2\n3\n", undefined]));
      expect(await notes()).toEqual([1, 2, 3, 4]);
    });

    for (const [kind, make] of Object.entries({
      stream: () => new QueryStream(few),
      "COPY TO": () => copyTo(`COPY (${few}) TO STDOUT`),
    })) {
      for (const when of ["before", "after"]) {
        test(
          `a ${kind} that is destroyed ${when} its first rows keeps the transaction`,
          [],
          async ({ transact, write, notes }) => {
            const result = await transact(async (tx) => {
              void write(tx, 1);
              const stream = tx.client.query(make());
              if (when === "after") await once(stream, "readable");
              const failure = await caught(() => finished(stream.destroy(boom)));
              await write(tx, 2);
              return failure;
            });

            expect(result).toEqual(Result.ok(boom));
            expect(await notes()).toEqual([1, 2]);
          },
        );
      }
    }

    for (const [how, source] of Object.entries({
      "the server refuses a row": () => Readable.from(["2\n", "two\n"]),
      "its source fails": () => Readable.from(["2\n"]).map(fail),
    })) {
      test(`a COPY FROM commits nothing when ${how}, though the step catches that`, [], async ({ transact, write, notes }) => {
        let failure;
        const result = await transact(async (tx) => {
          await write(tx, 1);
          failure = await caught(() => pipeline(source(), tx.client.query(copyFrom("COPY notes FROM STDIN"))));
        });

        expect(failure).toBeInstanceOf(Error);
        expect(errorOf(result).name).toBe("RolledBackError");
        expect(await notes()).toEqual([]);
      });
    }

    test("a COPY TO that the server breaks off fails", [], async ({ transact }) => {
      const sql = "COPY (SELECT 1 / (20000 - n) FROM generate_series(1, 50000) n) TO STDOUT";

      expect(errorOf(await transact(({ client }) => client.query(copyTo(sql)).toArray()))).toHaveProperty("code", "22012");
    });
  },
});
