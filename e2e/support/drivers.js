import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { compileAddon, installOnce } from "./cache.js";

// The rest of the install is what these need. Tests take pg and mysql2 from the workspace.
const importable = [
  "@mikro-orm/core",
  "@mikro-orm/postgresql",
  "@prisma/adapter-pg",
  "@prisma/client",
  "@types/cls-hooked",
  "cls-hooked",
  "libsql",
  "mariadb",
  "postgres-3",
  "reflect-metadata",
  "sequelize",
  "sqlite",
  "sqlite3",
  "typeorm",
];

/** Lets the files under e2e/servers import the large ORMs and drivers. The first call on a machine installs them. */
export function ensureDrivers() {
  const installed = installOnce(path.join(import.meta.dirname, "drivers"), finish);
  for (const name of importable) {
    const link = path.join(import.meta.dirname, "../servers/node_modules", name);
    const target = path.join(installed, name);
    if (fs.existsSync(link) && fs.readlinkSync(link) === target) continue;
    fs.mkdirSync(path.dirname(link), { recursive: true });
    fs.rmSync(link, { force: true });
    fs.symlinkSync(target, link, "junction");
  }
}

/** @param {string} folder */
function finish(folder) {
  // Given any file for its schema engine, which generating does not use, Prisma downloads nothing.
  const env = { ...process.env, CHECKPOINT_DISABLE: "1", PRISMA_SCHEMA_ENGINE_BINARY: path.join(folder, "package.json") };
  execFileSync(process.execPath, ["node_modules/prisma/build/index.js", "generate"], { cwd: folder, env, stdio: "pipe" });
  // Unoptimised, it compiles in seconds and not in minutes.
  compileAddon(path.join(folder, "node_modules/sqlite3"), { CFLAGS: "-O0", CXXFLAGS: "-O0" });
}
