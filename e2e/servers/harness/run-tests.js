import { createRequire } from "node:module";
import path from "node:path";
import { runWithServers } from "./command.js";
import { recipes } from "./recipes.js";
import { ensureSqlite } from "./sqlite.js";

const vitest = path.join(createRequire(import.meta.url).resolve("vitest/package.json"), "../vitest.mjs");
// pnpm passes on the `--` that npm users type, and Vitest would ignore all that follows it.
const args = process.argv.slice(2).filter((argument) => argument !== "--");
const command = [process.execPath, vitest, "run", "--config", "e2e/servers/harness/vitest.config.ts", ...args];

ensureSqlite();
process.exitCode = await runWithServers(Object.keys(recipes), command, { cwd: path.resolve(import.meta.dirname, "../../..") });
