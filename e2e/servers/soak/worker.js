// Makes its share of the transfers, reports each outcome, and keeps its pool open until the test has looked at the server.
import { once } from "node:events";
import { databases } from "./databases.js";
import { inLanes, plansOf, transfer } from "./transfers.js";

const { database, url, seed, firstId, transfers, lanes } = JSON.parse(process.argv[2]);
const { open, rows } = databases[database];
// There are more lanes than connections, so that transactions also wait for the pool.
const { pool, manager, checkedOut } = open(url, lanes - 1, (connection) => process.send({ connection }));
const bank = { manager, sql: (text) => rows(manager.client, text) };

await inLanes(plansOf(seed, firstId, transfers), lanes, async (plan) => process.send({ transfer: await transfer(bank, plan) }));
process.send({ checkedOut: checkedOut() });
await once(process, "message");
await pool.end();
process.disconnect();
