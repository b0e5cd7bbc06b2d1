import { refuse } from "@mon/core";
import type { Lock } from "../../lock/lock.js";
import { checkDriver } from "../sql/session-manager.js";
import type { RedisLease } from "./holding.js";
import { type RedisDriver, redisLock, type RedisLockOptions } from "./lock.js";

/** What mon needs of an ioredis `Redis` or `Cluster`. */
export interface IoredisClient {
  call(command: string, ...args: string[]): PromiseLike<unknown>;
}

/** What mon needs of a node-redis client or pool. */
export interface NodeRedisClient {
  sendCommand(args: string[]): PromiseLike<unknown>;
}

/** What mon needs of a node-redis cluster. */
export interface NodeRedisCluster {
  sendCommand(firstKey: string, isReadonly: boolean, args: string[]): PromiseLike<unknown>;
  readonly masters: unknown;
}

/**
 * Makes a lock on the Redis key `name`, through ioredis. It renews itself, and its steps get a fencing number as `lease.token`.
 *
 * @example
 * await Locker.of(() => sendInvoices()).withLock(ioredisLock(redis, "lock:invoices"), { wait: 5_000 }).execute();
 */
export function ioredisLock(client: IoredisClient, name: string, options?: RedisLockOptions): Lock<RedisLease> {
  checkDriver("ioredisLock to get an ioredis client", client, "call");
  // Every ioredis client has its options here.
  const prefix = String((client as { options?: { keyPrefix?: unknown } }).options?.keyPrefix ?? "");
  const evaluate: RedisDriver["evaluate"] = (args) => client.call("eval", ...args);
  return redisLock({ caller: "ioredisLock", source: client, prefix, addsPrefix: true, evaluate }, name, options);
}

/**
 * Makes a lock on the Redis key `name`, through node-redis. It renews itself, and its steps get a fencing number as `lease.token`.
 *
 * @example
 * await Locker.of(() => sendInvoices()).withLock(nodeRedisLock(redis, "lock:invoices"), { wait: 5_000 }).execute();
 */
export function nodeRedisLock(
  client: NodeRedisClient | NodeRedisCluster,
  name: string,
  options?: RedisLockOptions,
): Lock<RedisLease> {
  const expected = "nodeRedisLock to get a node-redis client, pool or cluster";
  checkDriver(expected, client, "sendCommand");
  // These two have a `sendCommand` that takes other arguments.
  if ("defineCommand" in client) refuse(`${expected} (for ioredis there is ioredisLock)`, client);
  if ("getSentinelNode" in client) refuse(`${expected} (for a sentinel, pass { sendCommand })`, client);
  // `withCommandOptions` and its like make views of the client that is `_self`. Only `_keyPrefix` is on all three kinds.
  const { _self: source = client, _keyPrefix: prefix = "" } = client as { _self?: object; _keyPrefix?: unknown };
  const evaluate: RedisDriver["evaluate"] = (args) =>
    "masters" in client ? client.sendCommand(args[2], false, ["EVAL", ...args]) : client.sendCommand(["EVAL", ...args]);
  return redisLock({ caller: "nodeRedisLock", source, prefix: String(prefix), addsPrefix: false, evaluate }, name, options);
}
