export type { AmbientManager, DriverManager } from "../../transaction/manager.js";
export { type PgliteClient, type PgliteDatabase, pgliteManager } from "./manager.js";
