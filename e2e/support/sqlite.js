import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { cacheFolder, compileAddon } from "./cache.js";

const require = createRequire(import.meta.url);
const binaryPath = "build/Release/better_sqlite3.node";

/** Gives better-sqlite3 its binary, which the workspace install leaves out. One compilation serves every checkout. */
export function ensureSqlite() {
  const source = path.dirname(require.resolve("better-sqlite3/package.json"));
  const { version } = require("better-sqlite3/package.json");
  const name = `better-sqlite3-${version}-abi${process.versions.modules}-${process.platform}-${process.arch}.node`;
  const cached = path.join(cacheFolder, name);

  if (loads(path.join(source, binaryPath))) return;
  if (!loads(cached)) compile(source, cached);
  copyAtomically(cached, path.join(source, binaryPath));
}

// In another process, as a binary left by another version of Node can crash the one that loads it.
/** @param {string} binary */
function loads(binary) {
  try {
    execFileSync(process.execPath, ["-e", "require(process.argv[1])", binary], { stdio: "ignore" });
    return true;
  } catch {
    return false;
  }
}

/** @type {(source: string, target: string) => void} */
function compile(source, target) {
  console.error(`Compiling better-sqlite3 into ${target}. It takes a few minutes, once.`);
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "mon-sqlite-"));
  try {
    fs.cpSync(source, folder, { recursive: true });
    compileAddon(folder);
    copyAtomically(path.join(folder, binaryPath), target);
  } catch (cause) {
    throw new Error(`better-sqlite3 did not compile. It needs python3, make and g++.\n${cause}`, { cause });
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

// A run in another checkout must never see half a file.
/** @type {(from: string, to: string) => void} */
function copyAtomically(from, to) {
  fs.mkdirSync(path.dirname(to), { recursive: true });
  fs.copyFileSync(from, `${to}.${process.pid}`);
  fs.renameSync(`${to}.${process.pid}`, to);
}
