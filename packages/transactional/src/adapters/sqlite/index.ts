export type { AmbientManager, DriverManager } from "../../transaction/manager.js";
export type { SqliteDatabase } from "./driver.js";
export { sqliteManager } from "./manager.js";
