export { type Orm, ormManager, type OrmTransactionOptions } from "./manager.js";
