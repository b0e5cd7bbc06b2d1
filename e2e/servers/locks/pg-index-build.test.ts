import { Result } from "@mon/result";
import { pgLock } from "@mon/transactional/pg";
import pg from "pg";
import { expect, it, onTestFinished, vi } from "vitest";
import { serverUrl } from "../../support/urls.js";
import { hold, isFree, open, under, useNotes } from "./scene.js";
import { eventually, postgres, type ServerRig, sessionPooler, transactionPooler } from "./subjects.js";

const { table } = useNotes();
const queued = "select pid, query_start::text from pg_stat_activity where application_name = $1 and wait_event = 'advisory'";
const untilQueued = (rig: ServerRig, count: number) =>
  eventually(async () => expect(await rig.ask(queued, rig.name)).toHaveLength(count));

it.each([postgres, transactionPooler, sessionPooler])(
  "builds indexes under the lock while others wait, through $variable",
  async (subject) => {
    const rig = await open(subject);
    const holder = await hold(rig.rival());
    const waiters = [1, 2].map((number) => under(rig.lock(), () => number, { wait: 1_000_000 }));
    if (subject === postgres) await untilQueued(rig, 2);
    else await eventually(() => expect(rig.client.totalCount).toBe(2));
    for (let index = 0; index < 3; index++) await rig.ask(`create index concurrently on ${table} (text)`);

    expect(await holder.release()).toEqual(Result.ok("done"));
    expect(await Promise.all(waiters)).toEqual([Result.ok(1), Result.ok(2)]);
  },
);

it("leaves its waiters in the queue while they stall nobody", async () => {
  const rig = await open(postgres);
  const acquired = new Promise<pg.PoolClient>((resolve) => rig.client.once("acquire", resolve));
  const holder = await hold(rig.lock());
  const waiter = under(rig.rival(), () => "served", { wait: 1_000_000 });
  await untilQueued(rig, 1);
  const [before, pings] = [await rig.ask(queued, rig.name), vi.spyOn(await acquired, "query")];
  await eventually(() => expect(pings).toHaveResolved());

  expect(await rig.ask(queued, rig.name)).toEqual(before);
  await holder.release();
  expect(await waiter).toEqual(Result.ok("served"));
});

it("cancels no waiter that is another program's", async () => {
  const rig = await open(postgres);
  const holder = await hold(rig.lock());
  const stranger = rig.ask(`select pg_advisory_xact_lock(${(holder.context.lease as { key: bigint }).key})`);
  const waiter = under(rig.rival(), () => "served", { wait: 1_000_000 });
  await untilQueued(rig, 2);
  const before = await rig.ask(queued, rig.name);
  const building = rig.ask(`create index concurrently on ${table} (text)`);
  const stalled = "select from pg_locks where locktype = 'virtualxid' and not granted";
  await eventually(async () => expect(await rig.ask(stalled)).toHaveLength(1));
  const pinged = `select from pg_stat_activity where application_name = $1 and query like 'WITH waiters%' and state = 'idle'`;
  await eventually(async () => expect(await rig.ask(pinged, rig.name)).toHaveLength(1));
  await holder.release();

  expect(before).toHaveLength(2);
  expect(await Promise.all([stranger, waiter, building])).toEqual([[expect.anything()], Result.ok("served"), []]);
});

it("keeps the lock if its role may not cancel queries", async () => {
  const rig = await open(postgres);
  const role = `role_${rig.name.slice(0, 8)}`;
  await rig.ask(`create role ${role}; revoke execute on function pg_cancel_backend from public`);
  const pool = new pg.Pool({ connectionString: serverUrl("POSTGRES_URL"), options: `-c role=${role}`, application_name: role });
  onTestFinished(async () => void (await rig.ask(`drop role ${role}; grant execute on function pg_cancel_backend to public`)));
  const holder = await hold(pgLock(pool, rig.name));
  const pinged = "select from pg_stat_activity where application_name = $1 and query like 'SHOW%'";
  await eventually(async () => expect(await rig.ask(pinged, role)).toHaveLength(1));

  expect(await isFree(rig.lock())).toBe(false);
  expect(await holder.release()).toEqual(Result.ok("done"));
  await pool.end();
});
