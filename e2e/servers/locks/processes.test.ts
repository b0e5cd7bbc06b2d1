import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it, type TestContext } from "vitest";
import { serverUrl } from "../../support/urls.js";
import { startChild } from "./child.js";
import { counterParty, makeCounter } from "./counter.js";
import { hold, isFree, open, useNotes } from "./scene.js";
import { eventually, ioredis, nodeRedis, postgres, type ServerSubject } from "./subjects.js";

it.each([
  ["pgLock", [postgres, postgres, postgres, postgres]],
  ["ioredisLock", [ioredis, ioredis, ioredis, ioredis]],
  ["nodeRedisLock", [nodeRedis, nodeRedis, nodeRedis, nodeRedis]],
  ["both Redis locks", [ioredis, nodeRedis, ioredis, nodeRedis]],
])("has four processes add to one counter under %s, and lose no update", async (_, subjects) => {
  const counter = await makeCounter();
  const parties = subjects.map(({ title, variable }) =>
    startChild(counterParty, counter.argumentsFor(title, serverUrl(variable))),
  );

  expect(await Promise.all(parties.map(({ ended }) => ended))).toEqual([0, 0, 0, 0]);
  expect(await counter.read()).toBe(800);
});

describe.concurrent("a holder that is stopped with SIGSTOP", () => {
  const { table, count } = useNotes();

  async function startStopped({ title, variable }: ServerSubject, name: string, lockIs: string, context: TestContext) {
    const settings = { kind: title, url: serverUrl(variable), name, table, lockIs };
    const child = startChild<string>(new URL("paused-holder.js", import.meta.url), [JSON.stringify(settings)], context);
    await eventually(() => expect(child.messages).toContain("stopping"));
    const resume = () => {
      // The child tells of its stop just before it, so a single signal could come too early.
      const timer = setInterval(() => child.process.kill("SIGCONT"), 20);
      context.onTestFinished(() => clearInterval(timer));
      return child.ended.then((code) => [code, child.messages.at(-1)]);
    };
    return { resume, kill: () => child.process.kill("SIGKILL") };
  }

  describe.each([ioredis, nodeRedis])("past the lease of $title", (subject) => {
    it.for(["outside", "inside"])(
      "sends no COMMIT, and frees nothing, with the lock %s the transaction",
      async (lockIs, context) => {
        const rig = await open(subject, {}, context);
        const stopped = await startStopped(subject, rig.name, lockIs, context);
        const next = await hold(rig.rival());

        expect(await stopped.resume()).toEqual([0, "LockLostError"]);
        expect(await count(rig.name)).toBe(0);
        expect((await next.release()).ok).toBe(true);
      },
    );
  });

  it("keeps a pgLock, which has no lease, and commits", async (context) => {
    const rig = await open(postgres, {}, context);
    const stopped = await startStopped(postgres, rig.name, "outside", context);
    await sleep(3_000);

    expect(await isFree(rig.rival())).toBe(false);
    expect(await stopped.resume()).toEqual([0, "committed"]);
    expect(await count(rig.name)).toBe(1);
  });

  it.for([postgres, ioredis, nodeRedis])("does not keep $title once it is killed", async (subject, context) => {
    const rig = await open(subject, {}, context);
    (await startStopped(subject, rig.name, "outside", context)).kill();

    expect((await (await hold(rig.rival())).release()).ok).toBe(true);
    expect(await count(rig.name)).toBe(0);
  });
});
