import { Result } from "@mon/result";
import { type Lock, Locker } from "@mon/transactional";
import { ioredisLock, nodeRedisLock, type RedisLease } from "@mon/transactional/redis";
import { createClientPool, createSentinel, RESP_TYPES } from "redis";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { serverUrl } from "../../support/urls.js";
import { errorOf } from "../managers/support/outcomes.js";
import { forbidLeftTimers, hold, isFree, open, under } from "./scene.js";
import { eventually, ioredis, nodeRedis } from "./subjects.js";

forbidLeftTimers();

const recordOf = (key: string) => `${key}:{${key}}:mon-lock`;
const tokenIn = ({ lease }: { lease: unknown }) => (lease as RedisLease).token;
const tokenOf = async (lock: Lock<unknown>) => (await under(lock, tokenIn)).orElseThrow();

describe.each([ioredis, nodeRedis])("$title", (subject) => {
  it("keeps the documented keys, and lets both expire", async () => {
    const rig = await open(subject);
    const record = recordOf(rig.name);
    const holder = await hold(rig.lock(rig.name, { lease: 3_000 }));
    const token = tokenIn(holder.context);

    expect(((await rig.ask("KEYS", `*${rig.name}*`)) as string[]).sort()).toEqual([rig.name, record]);
    expect(await rig.ask("GET", rig.name)).toMatch(/^[\da-f-]{36}$/);
    expect(await rig.ask("PTTL", rig.name)).toSatisfy((left: number) => left > 0 && left <= 3_000);
    await holder.release();
    expect(await rig.ask("HMGET", record, "token", "since", "released")).toEqual([`${token}`, `${token}`, `${token}`]);
    await eventually(async () => expect(await rig.ask("KEYS", `*${rig.name}*`)).toEqual([]));
    expect(await tokenOf(rig.lock())).toBeGreaterThan(token);
  });

  it("gives tokens that grow from holder to holder, and are safe integers", async () => {
    const rig = await open(subject);
    const tokens: number[] = [];
    for (let turn = 0; turn < 200; turn++) tokens.push(await tokenOf(rig.rival()));

    expect(tokens).toEqual([...new Set(tokens)].sort((a, b) => a - b));
    expect(tokens.every(Number.isSafeInteger)).toBe(true);
  });

  it("gives growing tokens while the server's clock is behind the last one", async () => {
    const rig = await open(subject);
    const ahead = (await tokenOf(rig.lock())) + 3_600_000_000;
    await rig.ask("HSET", recordOf(rig.name), "token", `${ahead}`);

    expect([await tokenOf(rig.lock()), await tokenOf(rig.lock())]).toEqual([ahead + 1, ahead + 2]);
    expect(await rig.ask("PTTL", recordOf(rig.name))).toBeGreaterThan(3_000_000);
    await rig.ask("DEL", recordOf(rig.name));
  });

  it("respects a key that another program has set, and never changes it", async () => {
    const rig = await open(subject);
    const error = errorOf(await under(rig.lock(), () => rig.ask("SET", rig.name, "theirs")));

    expect(error).toMatchObject({ _tag: "LockLostError", result: Result.ok("OK"), retryable: false });
    expect(await isFree(rig.lock())).toBe(false);
    expect([await rig.ask("GET", rig.name), await rig.ask("PTTL", rig.name)]).toEqual(["theirs", -1]);
    await rig.takeAway();
  });

  it("gives the server's error for a key of another type", async () => {
    const rig = await open(subject);
    await rig.ask("RPUSH", rig.name, "item");

    expect(errorOf(await under(rig.lock(), () => {})).message).toMatch(/WRONGTYPE/);
    expect(await rig.ask("DEL", rig.name)).toBe(1);
  });

  it("puts the client's keyPrefix before both keys", async () => {
    const rig = await open(subject, { keyPrefix: "app:" });
    const holder = await hold(rig.lock());
    const key = `app:${rig.name}`;

    expect(((await rig.ask("KEYS", `*${rig.name}*`)) as string[]).sort()).toEqual([key, recordOf(key)]);
    expect(await isFree(rig.rival(key))).toBe(false);
    expect(await holder.release()).toEqual(Result.ok("done"));
  });

  it.each([0, -1, 1.5, NaN, Infinity, 2 ** 31])("refuses a lease of %d at the call", async (lease) => {
    const rig = await open(subject);
    const message = `${subject.title}: lease must be a whole number from 1 to 2147483647 ms, got ${lease}`;

    expect(() => rig.lock("a", { lease })).toThrow(new RangeError(message));
  });

  it("refuses options and names of the wrong type, and the name of a record", async () => {
    const rig = await open(subject);

    expect(() => rig.lock("a", { lease: "5" as never })).toThrow(/lease must be .* got "5"/);
    expect(() => rig.lock("a", 5_000 as never)).toThrow("options must be an object, got 5000");
    expect(() => rig.lock(7 as never)).toThrow("name must be a string, got 7");
    expect(() => rig.lock(recordOf("a"))).toThrow(RangeError);
  });
});

it.each([
  { subject: ioredis, settings: { stringNumbers: true } },
  { subject: ioredis, settings: { enableAutoPipelining: true, keyPrefix: "app:" } },
  { subject: ioredis, settings: { protocol: 2 } },
  { subject: nodeRedis, settings: { RESP: 2 } },
  { subject: nodeRedis, settings: { commandOptions: { typeMapping: { [RESP_TYPES.NUMBER]: String } } } },
])("$subject.title works with $settings", async ({ subject, settings }) => {
  const rig = await open(subject, settings);
  const holder = await hold(rig.lock());

  expect(Number.isSafeInteger(tokenIn(holder.context))).toBe(true);
  expect(await isFree(rig.lock())).toBe(false);
  expect(await holder.release()).toEqual(Result.ok("done"));
});

describe("ioredis, which sends a request again after a lost reply", () => {
  it("accepts its own first taking", async () => {
    const rig = await open(ioredis);
    const dropped = rig.proxy.dropReply(ioredis.requests.lock);

    expect(await under(rig.lock(), () => "ran", { wait: 0 })).toEqual(Result.ok("ran"));
    await dropped;
  });

  it.each([false, true])("does not take its own first unlock for a loss (held again: %s)", async (heldAgain) => {
    const rig = await open(ioredis);
    const onCleanupError = vi.fn();
    const holder = await hold(rig.lock(), { onCleanupError });
    const unlocked = rig.proxy.silenceReply(ioredis.requests.unlock);
    const result = holder.release();
    await unlocked;
    expect([await isFree(rig.rival()), await isFree(rig.rival())]).toEqual([true, true]);
    const next = heldAgain ? await hold(rig.rival()) : undefined;
    rig.proxy.cut();

    expect(await result).toEqual(Result.ok("done"));
    expect(onCleanupError).not.toHaveBeenCalled();
    expect(await isFree(rig.lock())).toBe(!heldAgain);
    await next?.release();
  });
});

describe("node-redis", () => {
  it("works on a pool, with its keyPrefix", async () => {
    const rig = await open(nodeRedis);
    const pool = createClientPool({ url: serverUrl("REDIS_URL"), keyPrefix: "app:" });
    await pool.connect();
    onTestFinished(() => pool.destroy());

    expect((await under(nodeRedisLock(pool, rig.name), () => rig.ask("EXISTS", `app:${rig.name}`))).orElseThrow()).toBe(1);
  });

  it("counts a view of a client as the same source", async () => {
    const rig = await open(nodeRedis);
    const inner = Locker.of(() => "shared").withLock(nodeRedisLock(rig.client.withCommandOptions({}), rig.name), { wait: 0 });
    const outer = Locker.of(() => {}).flatMap(() => inner);

    expect(await outer.withLock(rig.lock()).execute()).toEqual(Result.ok("shared"));
  });

  it("refuses a sentinel, whose sendCommand takes other arguments", async () => {
    const { hostname: host, port } = new URL(serverUrl("REDIS_URL"));
    const sentinel = createSentinel({ name: "main", sentinelRootNodes: [{ host, port: Number(port) }] });

    expect(() => nodeRedisLock(sentinel as never, "a")).toThrow("for a sentinel, pass { sendCommand }");
  });
});

it("has the two drivers share a lock, and refuse each other's clients", async () => {
  const [one, other] = [await open(ioredis), await open(nodeRedis)];
  const name = `${one.name}\ud83d`;

  expect((await under(one.lock(name), () => isFree(other.lock(name)))).orElseThrow()).toBe(false);
  expect(() => ioredisLock(other.client, "a")).toThrow("Expected ioredisLock to get an ioredis client");
  expect(() => nodeRedisLock(one.client, "a")).toThrow("for ioredis there is ioredisLock");
});
