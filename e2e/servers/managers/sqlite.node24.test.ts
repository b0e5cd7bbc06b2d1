import { contract } from "./contract/index.js";
import { statements } from "./drivers/sqlite-statements.js";
import { type Sqlite, sqliteTarget } from "./support/drivers.js";
import { describeTarget } from "./support/world.js";

// Node 20's declarations do not know this module.
const { DatabaseSync } = process.getBuiltinModule("node:sqlite") as { DatabaseSync: new (file: string) => Sqlite };
const target = sqliteTarget("node:sqlite", (file) => new DatabaseSync(file));

describeTarget<unknown>(target, contract);
describeTarget(target, { statements });
