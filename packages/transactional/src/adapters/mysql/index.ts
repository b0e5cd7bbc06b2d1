export type { AmbientManager, DriverManager } from "../../transaction/manager.js";
export type { MysqlClient, MysqlPool } from "./driver.js";
export { mysqlManager } from "./manager.js";
