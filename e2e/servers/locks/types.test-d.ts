import { type Lock, type LockContext, Locker, type Result } from "@mon/transactional";
import { type PgLease, pgLock } from "@mon/transactional/pg";
import { ioredisLock, nodeRedisLock, type RedisLease } from "@mon/transactional/redis";
import { type WebLease, webLock } from "@mon/transactional/web-locks";
import { Cluster, Redis } from "ioredis";
import pg from "pg";
import { createClient, createClientPool, createCluster, createSentinel } from "redis";
import { expectTypeOf, it } from "vitest";

it("takes the drivers' own objects", () => {
  expectTypeOf(pgLock(new pg.Pool(), "a")).toEqualTypeOf<Lock<PgLease>>();
  expectTypeOf(ioredisLock(new Redis(), "a", { lease: 5_000 })).toEqualTypeOf<Lock<RedisLease>>();
  expectTypeOf(ioredisLock(new Cluster([]), "a", { lease: undefined })).toEqualTypeOf<Lock<RedisLease>>();
  expectTypeOf(nodeRedisLock(createClient(), "a")).toEqualTypeOf<Lock<RedisLease>>();
  expectTypeOf(nodeRedisLock(createClientPool(), "a")).toEqualTypeOf<Lock<RedisLease>>();
  expectTypeOf(nodeRedisLock(createCluster({ rootNodes: [] }), "a")).toEqualTypeOf<Lock<RedisLease>>();
  expectTypeOf(webLock("a")).toEqualTypeOf<Lock<WebLease>>();
});

it("refuses an object of another kind", () => {
  // @ts-expect-error A client is not a pool.
  pgLock(new pg.Client(), "a");
  // @ts-expect-error This client is for nodeRedisLock.
  ioredisLock(createClient(), "a");
  // @ts-expect-error This client is for ioredisLock.
  nodeRedisLock(new Redis(), "a");
});

it("takes a sentinel only through a sendCommand of its own", () => {
  const sentinel = createSentinel({ name: "main", sentinelRootNodes: [] });
  // @ts-expect-error Its sendCommand takes other arguments.
  nodeRedisLock(sentinel, "a");
  nodeRedisLock({ sendCommand: (args: string[]) => sentinel.sendCommand(false, args) }, "a");
});

it("runs steps that need a fencing token only under a lock that gives one", () => {
  const fenced = Locker.of(({ lease }: LockContext<RedisLease>) => lease.token);

  expectTypeOf(fenced.withLock(ioredisLock(new Redis(), "a")).execute()).toEqualTypeOf<Promise<Result<number, Error>>>();
  // @ts-expect-error An advisory lock has no token.
  fenced.withLock(pgLock(new pg.Pool(), "a"));
});
