export type { PgClient, PgPool } from "./driver.js";
export { pgManager } from "./manager.js";
export type { PgLease } from "./lock-session.js";
export { pgLock } from "./lock.js";
