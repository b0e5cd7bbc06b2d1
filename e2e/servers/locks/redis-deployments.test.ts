import { randomUUID } from "node:crypto";
import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { Result } from "@mon/result";
import { ioredisLock, nodeRedisLock } from "@mon/transactional/redis";
import { Cluster, Redis } from "ioredis";
import { createCluster, createSentinel } from "redis";
import { describe, expect, it, onTestFinished } from "vitest";
import { recipes } from "../../support/recipes.js";
import { serverUrl } from "../../support/urls.js";
import { errorOf } from "../managers/support/outcomes.js";
import { connect } from "./clients.js";
import { hold, isFree, open, ownServer, under } from "./scene.js";
import { eventually, ioredis, nodeRedis, type ServerSubject } from "./subjects.js";

const manual = fs.readFileSync(new URL("../../../docs/locks.md", import.meta.url), "utf8");
const commands = /^\+eval .*/m.exec(manual)?.[0].split(" ") ?? [];

describe.each([ioredis, nodeRedis])("$title, as an ACL user", (subject: ServerSubject) => {
  /** Takes, renews and gives back a lock, and tells whether all of that worked. */
  async function worksWith(allowed: string[]): Promise<boolean> {
    const rig = await open(subject);
    const url = Object.assign(new URL(serverUrl("REDIS_URL")), { username: rig.name, password: randomUUID() });
    await rig.ask("ACL", "SETUSER", rig.name, "on", `>${url.password}`, `~${rig.name}*`, ...allowed);
    const user = await connect[subject.title](url.href, { enableReadyCheck: false });
    const failures: unknown[] = [];
    const renewed = async () => {
      if (allowed !== commands) return;
      const first = Number(await rig.ask("PEXPIRETIME", rig.name));
      await eventually(async () => expect(await rig.ask("PEXPIRETIME", rig.name)).toBeGreaterThan(first));
    };
    const result = await under(user.lock(rig.name, { lease: 3_000 }), renewed, {
      onCleanupError: (error) => failures.push(error),
    });
    await user.close();
    await rig.ask("ACL", "DELUSER", rig.name);
    await rig.takeAway();
    return result.ok && failures.length === 0;
  }

  it("works with just the commands that the manual lists, and needs each", async () => {
    expect(await worksWith(commands)).toBe(true);
    for (const command of commands) expect(await worksWith(commands.filter((other) => other !== command)), command).toBe(false);
  });
});

type Recipe = Parameters<typeof ownServer>[0];
const server = (config: (settings: { upstream: string }) => string, ...flags: string[]): Recipe => ({
  // The harness always has this one.
  ...(recipes.redis as Recipe),
  files: (settings) => ({ "redis.conf": `bind 127.0.0.1\n${config(settings)}\n` }),
  serve: ({ folder, port }) => ["redis-server", `${folder}/redis.conf`, ...flags, "--port", `${port}`],
  ready: /Ready to accept connections|\+monitor/,
  url: ({ port }) => `redis://127.0.0.1:${port}`,
});
type Address = { port: number } | { sentinels: { host: string; port: number }[]; name: string; failoverDetector: true };
const clientOf = (options: Address) => {
  const client = new Redis({ host: "127.0.0.1", ...options }).on("error", () => {});
  onTestFinished(() => client.disconnect());
  return client;
};
const portOf = (url: string) => Number(new URL(url).port);

const sentinelOf = (master: string) =>
  ownServer(
    server(({ upstream }) => `sentinel monitor main 127.0.0.1 ${portOf(upstream)} 1`, "--sentinel"),
    master,
  );

describe("under Sentinel", () => {
  it("has node-redis take the lock through the manual's sendCommand", async () => {
    const master = await ownServer(server(() => 'save ""'));
    const sentinelRootNodes = [{ host: "127.0.0.1", port: portOf(await sentinelOf(master)) }];
    const sentinel = await createSentinel({ name: "main", sentinelRootNodes })
      .on("error", () => {})
      .connect();
    onTestFinished(() => sentinel.destroy());
    const holder = await hold(nodeRedisLock({ sendCommand: (args: string[]) => sentinel.sendCommand(false, args) }, "job"));

    expect(await isFree(ioredisLock(clientOf({ port: portOf(master) }), "job"))).toBe(false);
    expect(await holder.release()).toEqual(Result.ok("done"));
  });

  it("has ioredis keep to one holder after SENTINEL FAILOVER, given failoverDetector", async () => {
    const lease = 4_000;
    const master = await ownServer(server(() => 'save ""\nrepl-diskless-sync-delay 0'));
    const replica = await ownServer(
      server(({ upstream }) => `save ""\nreplicaof 127.0.0.1 ${portOf(upstream)}`),
      master,
    );
    const promoted = clientOf({ port: portOf(replica) });
    await eventually(async () => expect(await promoted.info("replication")).toContain("master_link_status:up"));
    const sentinel = await sentinelOf(master);
    const sentinels = [{ host: "127.0.0.1", port: portOf(sentinel) }];
    const holder = await hold(ioredisLock(clientOf({ sentinels, name: "main", failoverDetector: true }), "job", { lease }));
    await eventually(async () => expect(await promoted.exists("job")).toBe(1));

    const control = clientOf({ port: portOf(sentinel) });
    await eventually(() => control.call("SENTINEL", "FAILOVER", "main"));
    await eventually(async () => expect(await promoted.info("replication")).toContain("role:master"));
    await sleep(lease);

    // On a busy machine the holder may reconnect too late, but then it knows.
    expect(await isFree(ioredisLock(promoted, "job"))).toBe(holder.context.signal.aborted);
    if (!holder.context.signal.aborted) expect(await holder.release()).toEqual(Result.ok("done"));
  });
});

it("has the two drivers share a lock on a cluster, if its keys are in one slot", async () => {
  const alone = server(() => 'save ""\ncluster-enabled yes\ncluster-announce-ip 127.0.0.1');
  // The port for other nodes is 10,000 higher by default, which may be past the last one.
  const serve: Recipe["serve"] = (settings) => [...alone.serve(settings), "--cluster-port", `${settings.port - 10_000}`];
  const url = await ownServer({ ...alone, serve });
  const node = clientOf({ port: portOf(url) });
  await node.call("CLUSTER", "ADDSLOTSRANGE", 0, 16_383);
  await eventually(async () => expect(await node.call("CLUSTER", "INFO")).toContain("cluster_state:ok"));
  const one = new Cluster([{ host: "127.0.0.1", port: portOf(url) }]).on("error", () => {});
  const other = await createCluster({ rootNodes: [{ url }] })
    .on("error", () => {})
    .connect();
  onTestFinished(() => (one.disconnect(), other.destroy()));

  for (const name of ["job", "{shop}:job"]) {
    const locks = [ioredisLock(one, name), nodeRedisLock(other, name)] as const;
    for (const [held, tried] of [locks, [locks[1], locks[0]]] as const) {
      const holder = await hold(held);
      expect(await isFree(tried)).toBe(false);
      expect(await holder.release()).toEqual(Result.ok("done"));
    }
  }
  expect(errorOf(await under(nodeRedisLock(other, "job}"), () => {})).message).toMatch(/CROSSSLOT/);
});
