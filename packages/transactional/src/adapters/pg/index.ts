export type { Lock } from "../../lock/lock.js";
export type { AmbientManager, DriverManager } from "../../transaction/manager.js";
export type { PgClient, PgPool } from "./driver.js";
export { pgManager } from "./manager.js";
export type { PgLease } from "./lock-session.js";
export { pgLock } from "./lock.js";
