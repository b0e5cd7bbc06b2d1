export type { Lock } from "../../lock/lock.js";
export { type IoredisClient, ioredisLock, type NodeRedisClient, type NodeRedisCluster, nodeRedisLock } from "./drivers.js";
export type { RedisLease } from "./holding.js";
export type { RedisLockOptions } from "./lock.js";
