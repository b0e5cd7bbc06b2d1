import { setTimeout as sleep } from "node:timers/promises";
import { Result } from "@mon/result";
import { LockLostError } from "@mon/transactional";
import { describe, expect, it, vi } from "vitest";
import { errorOf } from "../managers/support/outcomes.js";
import { silentNetwork } from "./contract-network.js";
import { forbidLeftTimers, hold, isFree, open, under } from "./scene.js";
import { eventually, ioredis, nodeRedis, postgres, transactionPooler } from "./subjects.js";

// Each of these waits for seconds on a lease or a limit, and does little else.
vi.setConfig({ maxConcurrency: 50 });
forbidLeftTimers("all");

describe.concurrent.each([postgres, ioredis, nodeRedis])("$title, on a silent network", silentNetwork);

describe.concurrent("pgLock behind a pooler, on a silent network", () => silentNetwork(transactionPooler));

describe.concurrent("pgLock", () => {
  it("gives up on a new connection that gets no answer", async (context) => {
    const rig = await open(postgres, {}, context);
    rig.proxy.silence();

    expect(errorOf(await under(rig.lock(), () => {})).message).toBe("PostgreSQL did not answer within 10000 ms");
    rig.proxy.restore();
  });

  it("waits for longer than a round, whatever the pool's lock_timeout", async (context) => {
    const rig = await open(postgres, { lock_timeout: 1 }, context);
    const holder = await hold(rig.rival());
    const waiter = under(rig.lock(), () => "served");
    const waits = "select query_start::text from pg_stat_activity where application_name = $1 and wait_event = 'advisory'";
    const rounds = new Set<string>();
    while (rounds.size < 2) {
      for (const row of (await rig.ask(waits, rig.name)) as { query_start: string }[]) rounds.add(row.query_start);
      await sleep(200);
    }

    expect(await holder.release()).toEqual(Result.ok("done"));
    expect(await waiter).toEqual(Result.ok("served"));
    expect((await rig.client.query("show lock_timeout")).rows).toEqual([{ lock_timeout: "1ms" }]);
  });
});

describe.concurrent.each([ioredis, nodeRedis])("$title", (subject) => {
  const lease = 9_000;
  const impatient = { enableOfflineQueue: false, disableOfflineQueue: true };

  it("renews its lease and its record", async (context) => {
    const rig = await open(subject, {}, context);
    const holder = await hold(rig.lock(rig.name, { lease }));
    await sleep(lease + 1_000);

    expect(await rig.ask("EXISTS", rig.name, `${rig.name}:{${rig.name}}:mon-lock`)).toBe(2);
    expect(await holder.release()).toEqual(Result.ok("done"));
  });

  it("tries a renewal again after network errors", async (context) => {
    const rig = await open(subject, impatient, context);
    const sent = vi.spyOn(rig.client, subject === ioredis ? "call" : "sendCommand");
    const holder = await hold(rig.lock(rig.name, { lease }));
    const firstLease = sleep(lease);
    rig.proxy.refuse();
    await eventually(() => expect(sent.mock.settledResults.filter(({ type }) => type === "rejected").length).toBeGreaterThan(1));
    rig.proxy.restore();
    await firstLease;

    expect(await isFree(rig.rival())).toBe(false);
    expect(await holder.release()).toEqual(Result.ok("done"));
  });

  it("loses the lock at the deadline when renewals keep failing, and says why", async (context) => {
    const rig = await open(subject, impatient, context);
    const holder = await hold(rig.lock(rig.name, { lease }));
    rig.proxy.refuse();
    const error = errorOf(await holder.result);

    expect(error).toBeInstanceOf(LockLostError);
    expect(error.cause).toMatchObject({ message: expect.stringMatching(/offline/i) });
    await holder.release();
  });

  it("counts a lease from before the request, so that a slow grant is no grant", async (context) => {
    const rig = await open(subject, {}, context);
    const [step, granted] = [vi.fn(), rig.proxy.silenceReply(subject.requests.lock)];
    const result = under(rig.lock(rig.name, { lease: 200 }), step);
    await granted;
    await eventually(() => rig.expectIdle());
    rig.proxy.restore();

    expect(errorOf(await result)).toBeInstanceOf(LockLostError);
    expect(step).not.toHaveBeenCalled();
  });

  it("lets the lease of an abandoned callback run out", async (context) => {
    const rig = await open(subject, {}, context);
    const controller = new AbortController();
    const abandoned = await hold(rig.lock(rig.name, { lease }), { signal: controller.signal });
    controller.abort();
    const next = await hold(rig.rival());
    await abandoned.release();

    expect(await isFree(rig.lock())).toBe(false);
    expect(await next.release()).toEqual(Result.ok("done"));
  });
});
