import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { toolPath } from "../support/tools.js";
import { runWithServers } from "../support/command.js";
import { ensureDrivers } from "../support/drivers.js";
import { recipes } from "../support/recipes.js";
import { ensureSqlite } from "../support/sqlite.js";

/** @import { Command } from "../support/recipes.js" */

const cwd = path.resolve(import.meta.dirname, "../..");
const vitest = path.join(createRequire(import.meta.url).resolve("vitest/package.json"), "../vitest.mjs");
// pnpm passes on the `--` that npm users type, and Vitest would ignore all that follows it.
const args = process.argv.slice(2).filter((argument) => argument !== "--");
/** @type {(node: string, mode: string) => Command} */
const vitestOn = (node, mode) => [node, vitest, "run", "--config", "e2e/servers/vitest.config.ts", "--mode", mode, ...args];

const firstOption = args.findIndex((argument) => argument.startsWith("-"));
const filters = firstOption < 0 ? args : args.slice(0, firstOption);
/** @type {(folder: string) => string[]} */
const filesIn = (folder) =>
  fs
    .readdirSync(path.join(cwd, folder), { withFileTypes: true })
    .filter(({ name }) => name !== "node_modules")
    .flatMap((entry) => (entry.isDirectory() ? filesIn(`${folder}/${entry.name}`) : `${folder}/${entry.name}`));
const chosen = filesIn("e2e/servers").filter(
  (file) => file.endsWith(".test.ts") && (filters.length === 0 || filters.some((filter) => file.includes(filter))),
);
const forNode24 = chosen.filter((file) => file.endsWith(".node24.test.ts"));

// With nothing chosen, Vitest still runs, to say so.
const commands = [];
if (forNode24.length === 0 || forNode24.length < chosen.length) commands.push(vitestOn(process.execPath, "test"));
if (forNode24.length > 0) commands.push(vitestOn(toolPath("node24"), "node24"));

ensureSqlite();
ensureDrivers();
process.exitCode = await runWithServers(Object.keys(recipes), commands, { cwd });
