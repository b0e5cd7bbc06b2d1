import { randomUUID } from "node:crypto";
import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { Result } from "@mon/result";
import { ioredisLock } from "@mon/transactional/redis";
import { Redis } from "ioredis";
import { describe, expect, it, onTestFinished } from "vitest";
import { recipes } from "../../support/recipes.js";
import { serverUrl } from "../../support/urls.js";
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

describe("ioredis under Sentinel", () => {
  type Settings = { folder: string; port: number; upstream: string };
  const server = (config: (settings: Settings) => string, ...flags: string[]) => ({
    ...recipes.redis!,
    files: (settings: Settings) => ({ "redis.conf": `bind 127.0.0.1\n${config(settings)}\n` }),
    serve: ({ folder, port }: Settings) => ["redis-server", `${folder}/redis.conf`, ...flags, "--port", `${port}`],
    ready: /Ready to accept connections|\+monitor/,
    url: ({ port }: Settings) => `redis://127.0.0.1:${port}`,
  });
  type Address = { port: number } | { sentinels: { host: string; port: number }[]; name: string; failoverDetector: true };
  const clientOf = (options: Address) => {
    const client = new Redis({ host: "127.0.0.1", ...options }).on("error", () => {});
    onTestFinished(() => client.disconnect());
    return client;
  };
  const portOf = (url: string) => Number(new URL(url).port);

  it("has one holder after SENTINEL FAILOVER, given failoverDetector", async () => {
    const lease = 4_000;
    const master = await ownServer(server(() => 'save ""\nrepl-diskless-sync-delay 0'));
    const replica = await ownServer(
      server(({ upstream }) => `save ""\nreplicaof 127.0.0.1 ${portOf(upstream)}`),
      master,
    );
    const promoted = clientOf({ port: portOf(replica) });
    await eventually(async () => expect(await promoted.info("replication")).toContain("master_link_status:up"));
    const sentinel = await ownServer(
      server(({ upstream }) => `sentinel monitor main 127.0.0.1 ${portOf(upstream)} 1`, "--sentinel"),
      master,
    );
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
