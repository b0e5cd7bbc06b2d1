import Database from "better-sqlite3";
import { contract } from "./contract/index.js";
import { mysqlTarget, pgliteTarget, pgPipelineTarget, pgTarget, sqliteTarget } from "./support/drivers.js";
import { drizzleMysqlTarget, drizzlePostgresTarget, knexTargets, kyselyTargets } from "./support/orms.js";
import type { Target } from "./support/target.js";
import { describeTarget } from "./support/world.js";

const targets: Target[] = [
  pgTarget,
  pgPipelineTarget,
  pgliteTarget(),
  mysqlTarget,
  sqliteTarget("better-sqlite3", (file) => new Database(file)),
  ...kyselyTargets,
  drizzlePostgresTarget,
  drizzleMysqlTarget,
  ...knexTargets,
];

for (const target of targets) describeTarget(target, contract);
