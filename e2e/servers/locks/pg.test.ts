import { Result } from "@mon/result";
import { LockBusyError, LockLostError } from "@mon/transactional";
import { pgLock } from "@mon/transactional/pg";
import pg from "pg";
import { expect, it, vi } from "vitest";
import { serverUrl } from "../../support/urls.js";
import { boom, errorOf } from "../managers/support/outcomes.js";
import { forbidLeftTimers, hold, isFree, open, under } from "./scene.js";
import { eventually, postgres, type ServerRig } from "./subjects.js";

forbidLeftTimers();

const waiters = "from pg_stat_activity where application_name = $1 and wait_event = 'advisory'";
const untilWaiting = (rig: ServerRig, count: number) =>
  eventually(async () => expect(await rig.ask(`select ${waiters}`, rig.name)).toHaveLength(count));

it("takes as its key the first 64 bits of the name's SHA-256", async () => {
  const rig = await open(postgres);
  const keyOf = "('x' || left(encode(sha256(convert_to($1, 'UTF8')), 'hex'), 16))::bit(64)::bigint";
  const holder = await hold(rig.lock("naïve 🔒"));

  expect(await rig.ask(`select pg_try_advisory_xact_lock(${keyOf}) as free`, "naïve 🔒")).toEqual([{ free: false }]);
  await holder.release();
  expect((await under(rig.lock("abc"), ({ lease }) => lease)).orElseThrow()).toEqual({
    key: BigInt.asIntN(64, 0xba7816bf8f01cfean),
  });
});

it("encodes a lone surrogate as the three bytes of its code point", async () => {
  const rig = await open(postgres);
  const value = (await under(rig.lock("a\ud83d"), ({ lease }) => `${(lease as { key: bigint }).key}`)).orElseThrow();

  const keyOf = "('x' || left(encode(sha256('\\x61eda0bd'), 'hex'), 16))::bit(64)::bigint";
  expect(await rig.ask(`select ${keyOf} as key`)).toEqual([{ key: value }]);
});

it("does not wait for a full pool with wait 0, and does with any other", async () => {
  const rig = await open(postgres, { max: 2 });
  const tries = ["a", "b", "c"].map((name) => hold(rig.lock(name), { wait: 0 }));
  const outcomes = await Promise.allSettled(tries);
  const waiter = under(rig.lock("d"), () => "served");

  expect(outcomes.filter(({ status }) => status === "rejected")).toMatchObject([{ reason: expect.any(LockBusyError) }]);
  expect(errorOf(await under(rig.lock("e"), () => {}, { wait: 20 }))).toBeInstanceOf(LockBusyError);
  for (const outcome of outcomes) if (outcome.status === "fulfilled") await outcome.value.release();
  expect(await waiter).toEqual(Result.ok("served"));
});

it("reuses one connection, and leaves no listener on it", async () => {
  const rig = await open(postgres);
  const holder = await hold(rig.rival("busy"));
  for (let round = 0; round < 15; round++)
    expect([await isFree(rig.lock()), await isFree(rig.lock("busy"))]).toEqual([true, false]);
  await holder.release();

  const client = await rig.client.connect();
  expect([rig.client.totalCount, client.listenerCount("error")]).toEqual([1, 0]);
  client.release();
});

it("serves waiters in the order in which they reached the server", async () => {
  const rig = await open(postgres);
  const [holder, served, results] = [await hold(rig.rival()), [] as number[], [] as unknown[]];
  for (const number of [1, 2, 3]) {
    results.push(under(rig.lock(), () => served.push(number), { wait: 100_000 }));
    await untilWaiting(rig, number);
  }
  await holder.release();
  await Promise.all(results);

  expect(served).toEqual([1, 2, 3]);
});

it.each([
  ["is aborted", (_: ServerRig, controller: AbortController) => controller.abort()],
  ["loses its connection", (rig: ServerRig) => rig.proxy.cut()],
  ["has its backend killed", (rig: ServerRig) => rig.ask(`select pg_terminate_backend(pid) ${waiters}`, rig.name)],
])("takes a waiter that %s out of the server's queue, and drops its connection", async (_, fault) => {
  const rig = await open(postgres);
  const [holder, controller] = [await hold(rig.rival()), new AbortController()];
  const waiter = under(rig.lock(), () => {}, { signal: controller.signal, wait: 100_000 });
  await untilWaiting(rig, 1);
  await fault(rig, controller);

  expect((await waiter).ok).toBe(false);
  await untilWaiting(rig, 0);
  await eventually(() => expect(rig.client.totalCount).toBe(0));
  await holder.release();
});

it("has a waiter that pg_cancel_backend cancels join the queue again", async () => {
  const rig = await open(postgres);
  const holder = await hold(rig.rival());
  const waiter = under(rig.lock(), () => "served", { wait: 100_000 });
  await untilWaiting(rig, 1);
  const before = await rig.ask(`select query_start::text ${waiters}`, rig.name);
  await rig.ask(`select pg_cancel_backend(pid) ${waiters}`, rig.name);
  await eventually(async () => expect(await rig.ask(`select query_start::text ${waiters}`, rig.name)).not.toEqual(before));
  await untilWaiting(rig, 1);
  await holder.release();

  expect(await waiter).toEqual(Result.ok("served"));
});

it.each(["statement_timeout", "query_timeout"])("ends a wait with the error of the pool's %s", async (setting) => {
  const rig = await open(postgres);
  const holder = await hold(rig.rival());
  const pool = new pg.Pool({ connectionString: serverUrl("POSTGRES_URL"), application_name: rig.name, [setting]: 300 });

  expect(errorOf(await under(pgLock(pool, rig.name), () => {}, { wait: 100_000 })).message).toMatch(/timeout/);
  await untilWaiting(rig, 0);
  await Promise.all([holder.release(), pool.end()]);
});

it("loses the lock when its connection is cut, and the pool recovers", async () => {
  const rig = await open(postgres, { max: 1 });
  const holder = await hold(rig.lock());
  rig.proxy.cut();

  expect(errorOf(await holder.result)).toBeInstanceOf(LockLostError);
  expect(await under(rig.lock(), () => "again")).toEqual(Result.ok("again"));
  await holder.release();
});

it("reports a loss if the connection turns out not to hold the lock", async () => {
  const rig = await open(postgres);
  let pinned!: pg.PoolClient;
  rig.client.once("acquire", (client: pg.PoolClient) => (pinned = client));
  const error = errorOf(await under(rig.lock(), () => pinned.query("select pg_advisory_unlock_all()")));

  expect(error).toMatchObject({ _tag: "LockLostError", retryable: false });
  expect(rig.client.totalCount).toBe(0);
});

it("works whatever parsers the application has set", async () => {
  const rig = await open(postgres, { types: { getTypeParser: () => String } });
  const holder = await hold(rig.lock());

  expect(await isFree(rig.lock())).toBe(false);
  expect(await holder.release()).toEqual(Result.ok("done"));
});

it("refuses a client in place of a pool, and a name that is no string", async () => {
  const rig = await open(postgres);

  expect(() => pgLock(new pg.Client(serverUrl("POSTGRES_URL")) as never, "a")).toThrow("pgLock to get a pg Pool, not a Client");
  expect(() => pgLock(rig.client, 7 as never)).toThrow("pgLock: name must be a string, got 7");
});

it("fails, and crashes nothing, if the backend dies just as the pool hands its client over", async () => {
  const rig = await open(postgres);
  const step = vi.fn();
  // pg emits this for a backend that has died. The pool has taken its own listener off by the next microtask.
  rig.client.once("acquire", (client: pg.PoolClient) => queueMicrotask(() => client.emit("error", boom)));

  expect(await under(rig.lock(), step)).toMatchObject({ ok: false });
  expect(step).not.toHaveBeenCalled();
  expect(await isFree(rig.lock())).toBe(true);
});
