export type { PgClient, PgPool } from "./driver.js";
export { pgManager } from "./manager.js";
