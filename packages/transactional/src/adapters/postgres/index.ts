export type { AmbientManager, DriverManager } from "../../transaction/manager.js";
export type { PostgresClient, PostgresSql } from "./driver.js";
export { postgresManager } from "./manager.js";
