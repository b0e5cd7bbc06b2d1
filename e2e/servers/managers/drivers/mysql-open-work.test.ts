import { once } from "node:events";
import net from "node:net";
import { type Readable, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { setImmediate } from "node:timers/promises";
import { Result } from "@mon/result";
import { Locker, Mutex, Transactional, type Tx } from "@mon/transactional";
import { mysqlManager } from "@mon/transactional/mysql";
import type { PoolConnection as CallbackConnection } from "mysql2";
import mysql from "mysql2/promise";
import { expect, onTestFinished } from "vitest";
import { withServers } from "../../../support/servers.js";
import { mysqlTarget } from "../support/drivers.js";
import { boom, caught, errorOf, fail } from "../support/outcomes.js";
import { describeTarget, eventually } from "../support/world.js";

type Client = mysql.PoolConnection;

/** The callback API, which the types take for another promise connection. */
const coreOf = (client: Client) => client.connection as unknown as CallbackConnection;

const endless = "SELECT seq, REPEAT('x', 1000) AS filler FROM seq_1_to_100000000";
const lockCounter = "SELECT id FROM counters WHERE id = 1 FOR UPDATE";
const bump = "UPDATE counters SET total = total + 1 WHERE id = 1";
const timedOut = { code: "PROTOCOL_SEQUENCE_TIMEOUT" };

const streams: Record<string, (client: Client, sql: string) => Readable | Promise<Readable>> = {
  query: (client, sql) => coreOf(client).query(sql).stream(),
  execute: (client, sql) => coreOf(client).execute(sql).stream(),
  "a prepared statement": (client, sql) =>
    new Promise((resolve) => coreOf(client).prepare(sql, (_, statement) => resolve(statement.execute([]).stream()))),
};

/** Starts a loopback balancer, which sends each connection to the URL that `choose` gives. */
async function startBalancer(choose: (count: number) => string): Promise<string> {
  let count = 0;
  const listener = net.createServer((client) => {
    const { hostname, port } = new URL(choose(count++));
    const server = net.connect(Number(port), hostname);
    pipeline(client, server, client).catch(() => {});
  });
  await once(listener.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void listener.close());
  return String((listener.address() as net.AddressInfo).port);
}

describeTarget(mysqlTarget, {
  streams(test) {
    for (const [name, open] of Object.entries(streams)) {
      test(`reads every row of ${name} in the transaction`, [], async ({ transact, write, notes }) => {
        const result = await transact(async (tx) => {
          await write(tx, 1);
          const rows = await open(tx.client, "SELECT seq FROM notes, seq_1_to_500");
          const [all] = await Promise.all([rows.toArray(), write(tx, 2)]);
          return all.length;
        });

        expect(result).toEqual(Result.ok(500));
        expect(await notes()).toEqual([1, 2]);
      });

      test(`fails the stream of ${name} with an abort's reason, and frees the lock`, [], async ({ manager, notes }) => {
        const [controller, mutex] = [new AbortController(), new Mutex()];
        let failure: unknown;
        const read = async (client: Client) => {
          const stalled = new Writable({ objectMode: true, write: () => controller.abort(boom) });
          const rows = await open(client, endless);
          failure = await caught(() => pipeline(rows, stalled));
        };
        const result = await Transactional.of((tx: Tx<Client>) => tx.client.query("INSERT INTO notes VALUES (1)"))
          .flatMap((_, tx) => Locker.of(() => read(tx.client)).withLock(mutex))
          .withManager(manager)
          .execute({ signal: controller.signal });

        expect(errorOf(result)).toBe(boom);
        expect(
          await Locker.of(() => failure)
            .withLock(mutex)
            .execute(),
        ).toEqual(Result.ok(boom));
        expect(await notes()).toEqual([]);
      });
    }

    test("fails a loop over a stream when the transaction times out", [], async ({ transact }) => {
      let failure: Promise<unknown> | undefined;
      const read = async ({ client }: Tx<Client>) => {
        for await (const row of coreOf(client).query(endless).stream()) await setImmediate(row);
      };
      // On a busy machine the time can run out before the step starts.
      for (let timeout = 50; !failure; timeout *= 2)
        expect(errorOf(await transact((tx) => (failure = caught(() => read(tx))), { timeout })).name).toBe("TimeoutError");

      expect(await failure).toHaveProperty("name", "TimeoutError");
    });

    test("rolls back when a step throws with a stream open, which never ends as if whole", [], async (world) => {
      let rows!: Readable;
      let ended = false;
      const result = await world.transact(async (tx) => {
        await world.write(tx, 1);
        rows = coreOf(tx.client).query(endless).stream();
        await once(rows, "readable");
        rows.on("end", () => (ended = true));
        fail();
      });
      await eventually(() => expect(rows.closed).toBe(true));

      expect(errorOf(result)).toBe(boom);
      expect([rows.errored?.name, ended]).toEqual(["TransactionClosedError", false]);
      expect(await world.notes()).toEqual([]);
    });

    test("fails a stream, and one that waits behind it, when the connection dies", [], async ({ transact, proxy }) => {
      let failures!: Promise<unknown[]>;
      const result = await transact(({ client }) => {
        const both = [endless, "SELECT 1"].map((sql) => coreOf(client).query(sql).stream());
        both[0]?.once("data", () => proxy.cut());
        return (failures = Promise.all(both.map((rows) => caught(() => rows.forEach(() => {})))));
      });

      expect(result.ok).toBe(false);
      expect(await failures).toEqual([expect.any(Error), expect.any(Error)]);
    });

    test("lets a savepoint fail on its own with a stream open", [], async ({ transact, write, notes }) => {
      const leave = ({ client }: Tx<Client>) => once(coreOf(client).query(endless).stream(), "readable").then(fail);
      const result = await transact(async (tx) => {
        await write(tx, 1);
        expect(errorOf(await transact(leave, { propagation: "savepoint" }))).toBe(boom);
        await write(tx, 2);
      });

      expect(result).toEqual(Result.ok());
      expect(await notes()).toEqual([1, 2]);
    });

    test("rolls back when a step throws with the connection paused", [], async ({ transact, write, notes }) => {
      const result = await transact((tx) => write(tx, 1).then(() => (coreOf(tx.client).pause(), fail())));

      expect(errorOf(result)).toBe(boom);
      expect(await notes()).toEqual([]);
    });

    test("goes on after a loop over a stream is left early", [], async ({ transact, write, notes }) => {
      await transact(async (tx) => {
        for await (const row of coreOf(tx.client).query("SELECT seq FROM seq_1_to_5000").stream()) if (row) break;
        await write(tx, 1);
      });

      expect(await notes()).toEqual([1]);
    });

    test("gives a stream the server's error, and commits if the step catches that", [], async ({ transact }) => {
      const result = await transact(({ client }) => caught(() => coreOf(client).query("SELECT missing").stream().toArray()));

      expect(result).toMatchObject({ value: { code: "ER_BAD_FIELD_ERROR" } });
    });

    test("does not commit after an error for which nobody listens", [], async ({ transact, write, notes }) => {
      const result = await transact((tx) =>
        write(tx, 1).then(() => void coreOf(tx.client).query("INSERT INTO notes VALUES (1)")),
      );

      expect(errorOf(result)).toMatchObject({ name: "RolledBackError", cause: { code: "ER_DUP_ENTRY" } });
      expect(await notes()).toEqual([]);
    });

    test("does not commit after a value that the driver refuses, if nobody listens", [], async ({ transact, write, notes }) => {
      const insert = ({ client }: Tx<Client>) =>
        void coreOf(client).execute("INSERT INTO notes VALUES (?)", [undefined as never]);
      const result = await transact((tx) => write(tx, 1).then(() => insert(tx)));

      expect(errorOf(result)).toMatchObject({ name: "RolledBackError", cause: { name: "TypeError" } });
      expect(await notes()).toEqual([]);
    });

    test("answers callbacks, and refuses them after the end", [], async ({ transact, notes }) => {
      const insert = (core: CallbackConnection, id: number) =>
        new Promise((done) => core.query("INSERT INTO notes VALUES (?)", [id], (...answer) => done(answer)));
      let core!: CallbackConnection;

      expect(await transact(({ client }) => insert((core = coreOf(client)), 1))).toMatchObject({
        value: [null, { affectedRows: 1 }],
      });
      expect(await insert(core, 2)).toMatchObject([{ name: "TransactionClosedError" }]);
      expect(await notes()).toEqual([1]);
    });
  },

  "the driver's timeout"(test) {
    const ways: Record<string, (client: Client, sql: string) => Promise<unknown>> = {
      query: (client, sql) => client.query({ sql, timeout: 20 }),
      execute: (client, sql) => client.execute({ sql, timeout: 20 }),
      "a stream": (client, sql) => coreOf(client).query({ sql, timeout: 20 }).stream().toArray(),
    };
    for (const [name, send] of Object.entries(ways)) {
      test(`tells the step at once, cancels a write of ${name}, and commits nothing`, [], async (world) => {
        await world.rival("BEGIN", lockCounter);
        const result = await world.transact(async (tx) => {
          await world.write(tx, 1);
          expect(await caught(() => send(tx.client, bump))).toMatchObject(timedOut);
        });

        expect(errorOf(result)).toMatchObject({ name: "RolledBackError", cause: timedOut });
        expect(await world.server.lockWaits(world.observer)).toBe(0);
        expect(await world.notes()).toEqual([]);
      });
    }

    test("cancels a read, and lets the transaction go on", [], async ({ transact, write, notes }) => {
      const result = await transact(async (tx) => {
        expect(await caught(() => tx.client.query({ sql: "SELECT SLEEP(600)", timeout: 20 }))).toMatchObject(timedOut);
        await write(tx, 1);
      });

      expect(result).toEqual(Result.ok());
      expect(await notes()).toEqual([1]);
    });

    test("does not commit a write that it is too late to cancel", [], async ({ transact, proxy, totals }) => {
      const result = await transact(async ({ client }) => {
        const carriedOut = proxy.silenceReply(/UPDATE/);
        await Promise.all([carriedOut, caught(() => client.query({ sql: bump, timeout: 20 }))]);
        proxy.restore();
      });

      expect(errorOf(result)).toMatchObject({ name: "RolledBackError", cause: timedOut });
      expect(await totals()).toEqual([0, 0]);
    });

    test("fails only the savepoint that the write was in", [], async ({ transact, rival, write, notes }) => {
      await rival("BEGIN", lockCounter);
      const result = await transact(async (tx) => {
        await transact(({ client }) => client.query({ sql: bump, timeout: 20 }), { propagation: "savepoint" });
        await write(tx, 1);
      });

      expect(result).toEqual(Result.ok());
      expect(await notes()).toEqual([1]);
    });
  },

  "KILL QUERY"(test) {
    test("tells onCleanupError if no connection can be had for KILL QUERY", [], async (world) => {
      const own = new URL(world.server.url());
      await world.observer.run("CREATE OR REPLACE USER lonely@'127.0.0.1' IDENTIFIED BY 'lonely' WITH MAX_USER_CONNECTIONS 1");
      await world.observer.run(`GRANT SELECT, UPDATE ON ${own.pathname.slice(1)}.* TO lonely@'127.0.0.1'`);
      const pool = mysql.createPool(Object.assign(own, { username: "lonely", password: "lonely" }).href);
      await world.rival("BEGIN", lockCounter);
      const [controller, cleanupErrors] = [new AbortController(), new Array<Error>()];
      const running = Transactional.of((tx: Tx<Client>) => tx.client.query(bump))
        .withManager(mysqlManager(pool))
        .execute({ signal: controller.signal, onCleanupError: (error) => cleanupErrors.push(error) });
      await world.untilBlocked();
      controller.abort(boom);

      expect(errorOf(await running)).toBe(boom);
      await eventually(() => expect(cleanupErrors.join()).toMatch(/max_user_connections/));
      await Promise.all([pool.end(), world.observer.run("DROP USER lonely@'127.0.0.1'")]);
    });

    test("sends KILL QUERY only to the same server, and says so if it cannot", [], async (world) => {
      const own = new URL(world.server.url());
      const given = process.env.MYSQL_URL;
      // A variable that is set would stand in for the second server.
      delete process.env.MYSQL_URL;
      onTestFinished(() => void (process.env.MYSQL_URL = given));
      await withServers(["mysql"], async ({ MYSQL_URL: other = "" }) => {
        process.env.MYSQL_URL = given;
        const stranger = await mysql.createConnection(other);
        await stranger.query("SET PASSWORD = PASSWORD(?)", [own.password]);

        async function abortBehind(choose: (count: number) => string) {
          const uri = Object.assign(new URL(own), { host: `127.0.0.1:${await startBalancer(choose)}` }).href;
          const pool = mysql.createPool(uri);
          const [controller, cleanupErrors] = [new AbortController(), new Array<string>()];
          const running = Transactional.of((tx: Tx<Client>) => tx.client.query(bump))
            .withManager(mysqlManager(pool))
            .execute({ signal: controller.signal, onCleanupError: ({ message }) => cleanupErrors.push(message) });
          await world.untilBlocked();
          controller.abort(boom);
          expect(errorOf(await running)).toBe(boom);
          return { cleanupErrors, pool };
        }

        await world.rival("BEGIN", lockCounter);
        const inTurn = await abortBehind((count) => (count % 2 ? other : own.href));
        await eventually(async () => expect(await world.server.lockWaits(world.observer)).toBe(0));
        const never = await abortBehind((count) => (count > 0 ? other : own.href));
        await eventually(() => expect(never.cleanupErrors.join()).toMatch(/KILL QUERY was not sent, as each new connection led/));

        expect(inTurn.cleanupErrors.join()).not.toMatch(/KILL/);
        expect((await stranger.query("SHOW GLOBAL STATUS LIKE 'Com_kill'"))[0]).toMatchObject([{ Value: "0" }]);
        await Promise.all([inTurn.pool.end(), never.pool.end(), stranger.end()]);
      });
    });
  },
});
