import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import Redis from "ioredis";
import { createClient } from "redis";
import { databases, pgPool, storing } from "./databases.js";
import { boom, errorOf, fail, forever, latch, valueOf } from "./props.js";

const { REDIS_URL } = process.env;
// Without it, a driver would fall back on its default port.
assert.ok(REDIS_URL, "REDIS_URL is not set");

const ioredis = new Redis(REDIS_URL);
const prefixed = new Redis(REDIS_URL, { keyPrefix: "shop:" });
const nodeRedis = await createClient({ url: REDIS_URL }).connect();

const locks = {
  "an advisory lock": (mon, name) => mon.pgLock(pgPool, name),
  "an ioredis lock": (mon, name) => mon.ioredisLock(ioredis, name),
  "an ioredis lock with a key prefix": (mon, name) => mon.ioredisLock(prefixed, name),
  "a node-redis lock": (mon, name) => mon.nodeRedisLock(nodeRedis, name),
};

function managerScenarios([driver, database]) {
  const run = (mon, owner, step, options, signal) =>
    mon.Transactional.of(step).withManager(database.managerOf(owner), options).execute({ signal });
  const savepoint = { propagation: "savepoint" };
  return Object.entries({
    "managers of both share a transaction, and roll back together": storing(database, [], async (outer, inner, insert) => {
      const result = await run(outer, outer, async (tx) => {
        assert.equal(database.managerOf(inner).client, tx.client);
        valueOf(await run(inner, inner, (own) => insert(own.client, 1)));
        fail();
      });
      assert.equal(errorOf(result), boom);
    }),

    "a failed statement undoes the other's savepoint alone": storing(database, [1, 2, 4], async (outer, inner, insert) => {
      const result = await run(outer, outer, async (tx) => {
        await insert(tx.client, 1);
        valueOf(await run(inner, inner, (own) => insert(own.client, 2), savepoint));
        errorOf(await run(inner, inner, (own) => insert(own.client, 3).then(() => insert(tx.client, 1)), savepoint));
        await insert(tx.client, 4);
      });
      valueOf(result);
    }),

    "the other's manager commits, rolls back and sets savepoints": storing(database, [1, 2], async (outer, inner, insert) => {
      const result = await run(
        outer,
        inner,
        async (tx) => {
          await insert(tx.client, 1);
          for (const mon of [outer, inner]) errorOf(await run(mon, inner, (own) => insert(own.client, 3).then(fail), savepoint));
          valueOf(await run(outer, inner, () => insert(database.managerOf(inner).client, 2), savepoint));
          return tx.client;
        },
        { isolation: "serializable" },
      );
      await assert.rejects(async () => insert(valueOf(result), 4), outer.TransactionClosedError);
      assert.equal(errorOf(await run(outer, inner, (tx) => insert(tx.client, 5).then(fail))), boom);
      errorOf(await run(outer, inner, (tx) => insert(tx.client, 6), { readOnly: true }));
    }),

    "an abort ends a query of the other's manager": storing(database, [], async (outer, inner, insert) => {
      const controller = new AbortController();
      const sleep = async (tx) => {
        await insert(tx.client, 1);
        setTimeout(() => controller.abort(boom), 20);
        await tx.client.query(database.sleep);
      };
      assert.equal(errorOf(await run(outer, inner, sleep, {}, controller.signal)), boom);
    }),
  }).map(([name, scenario]) => [`${driver}: ${name}`, scenario]);
}

function lockScenarios([kind, lockOf]) {
  const run = (mon, lock, step, options) => mon.Locker.of(step).withLock(lock, options).execute();
  return Object.entries({
    async "excludes the other's, and is handed over"(outer, inner) {
      for (const name of [randomUUID(), `{é😀} \ud800 ${randomUUID()}`]) {
        const [taken, done] = [latch(), latch()];
        const holder = run(outer, lockOf(outer, name), ({ lease }) => {
          taken.open();
          return done.then(() => lease);
        });
        await Promise.race([taken, holder.then(valueOf)]);
        assert.ok(errorOf(await run(inner, lockOf(inner, name), () => 1, { wait: 0 })) instanceof outer.LockBusyError);
        const waiter = run(inner, lockOf(inner, name), ({ lease }) => lease);
        done.open();
        const [before, after] = [valueOf(await holder), valueOf(await waiter)];
        assert.ok("token" in before ? after.token > before.token : after.key === before.key, "the leases do not follow on");
      }
    },

    async "works under the other's Locker, and is entered again"(outer, inner) {
      const name = randomUUID();
      const again = inner.Locker.of(() => run(inner, lockOf(inner, name), () => 1, { wait: 0 }).then(errorOf)).withLock(
        lockOf(outer, name),
        { wait: 0 },
      );
      const result = await outer.Locker.of(() => 1)
        .flatMap(() => again)
        .withLock(lockOf(inner, name))
        .execute();
      assert.ok(valueOf(result) instanceof outer.LockBusyError);
      assert.equal(valueOf(await run(outer, lockOf(inner, name), () => 1, { wait: 0 })), 1);
    },

    async "is kept by the other's transaction"(outer, inner) {
      const name = randomUUID();
      const [taken, done] = [latch(), latch()];
      const transaction = outer.Transactional.of(() => run(inner, lockOf(inner, name), () => 1))
        .map(taken.open)
        .map(() => done)
        .withManager(outer.pgManager(pgPool))
        .execute();
      await Promise.race([taken, transaction.then(valueOf)]);
      assert.ok(errorOf(await run(outer, lockOf(outer, name), () => 1, { wait: 0 })) instanceof inner.LockBusyError);
      done.open();
      valueOf(await transaction);
      assert.equal(valueOf(await run(outer, lockOf(outer, name), () => 1, { wait: 0 })), 1);
    },
  }).map(([name, scenario]) => [`${kind} ${name}`, scenario]);
}

export default {
  ...Object.fromEntries([
    ...Object.entries(databases).flatMap(managerScenarios),
    ...Object.entries(locks).flatMap(lockScenarios),
  ]),

  async "a Redis lock that is lost aborts the other's Locker"(outer, inner) {
    const name = randomUUID();
    const result = await outer.Locker.of(() => ioredis.del(name).then(forever))
      .withLock(inner.ioredisLock(ioredis, name, { lease: 600 }))
      .execute();
    assert.ok(errorOf(result) instanceof outer.LockLostError);
  },
};
