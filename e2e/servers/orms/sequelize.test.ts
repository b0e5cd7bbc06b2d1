import { vi } from "vitest";
import { ownTransactions } from "./contract/own-transactions.js";
import { rootDb } from "./contract/root-db.js";
import { sequelizeLike } from "./subjects/sequelize.js";
import { describeOrm } from "./support/suite.js";

// Sequelize warns of each commit that is refused.
vi.spyOn(console, "warn").mockImplementation(() => {});

for (const orm of sequelizeLike) describeOrm(orm, { "root db": rootDb, "own transactions": ownTransactions }, {});
