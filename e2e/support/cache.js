import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

/** Where what is slow to install or compile is kept, for every checkout. */
export const cacheFolder = path.join(process.env.XDG_CACHE_HOME || path.join(os.homedir(), ".cache"), "mon");

/**
 * Installs the npm project in the folder `project` into the cache, unless it is there, and gives its `node_modules`.
 * The install is named after the project's files, so it is never stale.
 *
 * @param {string} project
 * @param {(folder: string) => void} [finish] Does what the packages' own scripts would, as those are not run.
 */
export function installOnce(project, finish) {
  const hash = createHash("sha256");
  for (const name of fs.readdirSync(project).sort()) hash.update(fs.readFileSync(path.join(project, name)));
  const name = `${path.basename(project)}-${process.platform}-${process.arch}-${hash.digest("hex").slice(0, 12)}`;
  const folder = cached(name, (draft) => {
    fs.cpSync(project, draft, { recursive: true });
    execFileSync("npm", ["ci", "--include=dev", "--prefer-offline", "--no-audit", "--no-fund"], { cwd: draft, stdio: "pipe" });
    finish?.(draft);
  });
  return path.join(folder, "node_modules");
}

/**
 * Gives a folder of the cache, which `fill` makes if it is not there. It is renamed into place when whole: of several processes
 * one wins, and none sees half of it.
 *
 * @param {string} name
 * @param {(draft: string) => void} fill
 */
export function cached(name, fill) {
  const folder = path.join(cacheFolder, name);
  if (fs.existsSync(folder)) return folder;
  console.error(`Making ${folder}. It takes a minute or two, once.`);
  fs.mkdirSync(cacheFolder, { recursive: true });
  const draft = fs.mkdtempSync(`${folder}-`);
  try {
    fill(draft);
    fs.renameSync(draft, folder);
  } catch (error) {
    if (!fs.existsSync(folder)) throw error;
  } finally {
    fs.rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}

/**
 * Compiles the native addon whose source is in `folder`, with these additions to the environment.
 *
 * @param {string} folder
 * @param {Record<string, string>} environment
 */
export function compileAddon(folder, environment = {}) {
  const prefix = path.resolve(fs.realpathSync(process.execPath), "../..");
  // pnpm names its own node-gyp to the scripts that it runs; elsewhere, npm's is beside Node.
  const nodeGyp =
    process.env.npm_config_node_gyp ?? path.join(prefix, "lib/node_modules/npm/node_modules/node-gyp/bin/node-gyp.js");
  // With the headers that came with Node, node-gyp downloads nothing.
  const headers = fs.existsSync(path.join(prefix, "include/node/node.h")) ? [`--nodedir=${prefix}`] : [];
  /** @type {import("node:child_process").ExecFileSyncOptions} */
  const options = { cwd: folder, stdio: "pipe", env: { ...process.env, ...environment } };
  execFileSync(process.execPath, [nodeGyp, "rebuild", "--release", "--jobs=max", ...headers], options);
}
