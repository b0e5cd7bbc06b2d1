export type { DriverManager } from "../../transaction/manager.js";
export { type Orm, ormManager, type OrmTransactionOptions } from "./manager.js";
