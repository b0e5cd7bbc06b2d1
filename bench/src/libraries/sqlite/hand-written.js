import { transfer } from "../../speed/sqlite.js";

/** @type {(database: import("better-sqlite3").Database) => (input: number) => number} */
export const transaction = (database) => database.transaction((input) => transfer(database, input)).immediate;
