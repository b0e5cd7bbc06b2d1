import { ownTransactions } from "./own-transactions.js";
import { pool } from "./pool.js";
import { rootDb } from "./root-db.js";
import { inSandbox } from "./sandbox.js";
import { streams } from "./streams.js";

/** What every ORM must do on an ambient client, beside what every manager must. */
export const ormContract = { "root db": rootDb, "own transactions": ownTransactions, streams, pool, sandbox: inSandbox };
