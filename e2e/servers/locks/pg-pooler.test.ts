import { Result } from "@mon/result";
import { pgLock } from "@mon/transactional/pg";
import pg from "pg";
import { describe, expect, it, onTestFinished } from "vitest";
import { pgbouncer } from "../../support/recipes.js";
import { serverUrl } from "../../support/urls.js";
import { errorOf } from "../managers/support/outcomes.js";
import { hold, isFree, open, ownServer, under } from "./scene.js";
import { eventually, postgres, sessionPooler, transactionPooler } from "./subjects.js";

describe.each([transactionPooler, sessionPooler])("through $variable", (subject) => {
  it("excludes a holder that connects directly, as the first release's did, and is excluded by one", async () => {
    const [rig, direct] = [await open(subject), new pg.Client(serverUrl("POSTGRES_URL"))];
    await direct.connect();
    onTestFinished(() => direct.end());
    const holder = await hold(rig.lock());
    const { key } = holder.context.lease as { key: bigint };
    const tryDirectly = async () => (await direct.query("select pg_try_advisory_lock($1) as taken", [key])).rows[0].taken;

    expect(await tryDirectly()).toBe(false);
    await holder.release();
    expect(await tryDirectly()).toBe(true);
    expect(await isFree(rig.lock())).toBe(false);
  });

  it("serves a waiter that connects directly before one that polls", async () => {
    const [rig, direct, served] = [await open(subject), await open(postgres), [] as string[]];
    const holder = await hold(rig.rival());
    const polling = under(rig.lock(), () => served.push("polling"));
    const queueing = under(direct.lock(rig.name), () => served.push("direct"), { wait: 100_000 });
    const queued = "select from pg_stat_activity where application_name = $1 and wait_event = 'advisory'";
    await eventually(async () => expect(await direct.ask(queued, direct.name)).toHaveLength(1));
    await Promise.all([holder.release(), polling, queueing]);

    expect(served).toEqual(["direct", "polling"]);
  });

  it("holds no snapshot, and outlasts the server's limit on idle transactions, whatever the role's defaults", async () => {
    const admin = await open(postgres);
    const database = `db_${admin.name.slice(0, 8)}`;
    await admin.ask(`create database ${database}`);
    onTestFinished(async () => void (await admin.ask(`drop database ${database} with (force)`)));
    await admin.ask(`alter database ${database} set default_transaction_isolation = serializable`);
    await admin.ask(`alter database ${database} set idle_in_transaction_session_timeout = 100`);
    const pool = new pg.Pool({ connectionString: new URL(database, serverUrl(subject.variable)).href });
    const holder = await hold(pgLock(pool, "a"));
    const pinged =
      "select backend_xmin from pg_stat_activity where datname = $1 and state = 'idle in transaction' and query like 'SHOW%'";

    await eventually(async () => expect(await admin.ask(pinged, database)).toEqual([{ backend_xmin: null }]));
    expect(await holder.release()).toEqual(Result.ok("done"));
    await pool.end();
  });
});

it("fails in statement mode with an error that names the pooler, and runs no step", async () => {
  const pool = new pg.Pool({ connectionString: await ownServer(pgbouncer("statement"), serverUrl("POSTGRES_URL")) });
  const result = await under(pgLock(pool, "a"), () => expect.unreachable());

  expect(errorOf(result).message).toMatch(/^pgLock failed behind a pooler such as PgBouncer/);
  expect(pool.totalCount).toBe(0);
});
