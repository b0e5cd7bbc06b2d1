import type { Sqlite } from "../../managers/support/drivers.js";
import { describeClient } from "../support/client.js";
import { onSqlite, sqliteAmbient } from "./sqlite-topic.js";

// Node 20's declarations do not know this module.
const { DatabaseSync } = process.getBuiltinModule("node:sqlite") as { DatabaseSync: new (file: string) => Sqlite };

describeClient(
  onSqlite("node:sqlite", (file) => new DatabaseSync(file)),
  sqliteAmbient,
);
