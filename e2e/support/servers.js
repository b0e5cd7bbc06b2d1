import { execFileSync, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { findProgram } from "./programs.js";
import { recipes } from "./recipes.js";

/** @import { Command, Recipe } from "./recipes.js" */

const startLimit = 120_000;

/**
 * Calls `use` with the URLs of the named servers, by variable, and stops the servers when it settles.
 * A server whose variable is already set is neither started nor stopped. `signal` gives up on starting.
 *
 * @template T
 * @param {string[]} names
 * @param {(urls: Record<string, string>) => Promise<T>} use
 * @param {{ signal?: AbortSignal }} [options]
 */
export async function withServers(names, use, { signal } = {}) {
  const wanted = [...new Set(names.flatMap((name) => [recipes[name]?.behind ?? name, name]))].map((name) => {
    const recipe = Object.hasOwn(recipes, name) && recipes[name];
    if (recipe) return { name, ...recipe };
    throw new Error(`There is no server named "${name}". Choose from ${Object.keys(recipes).join(", ")}.`);
  });
  requireInstalled(wanted.filter(({ variable }) => !process.env[variable]));

  /** @type {(() => unknown)[]} */
  const cleanups = [];
  try {
    /** @type {Map<string | undefined, Promise<string>>} */
    const urls = new Map();
    const starts = wanted.map(async (recipe) => {
      // A pooler comes after its server in the list, and waits for it.
      const startInTurn = async () => start(recipe, await urls.get(recipe.behind), cleanups, signal);
      const url = Promise.resolve(process.env[recipe.variable] || startInTurn());
      urls.set(recipe.name, url);
      return [recipe.variable, await url];
    });
    // Every start settles first, so that none adds a clean-up after they have run.
    await Promise.allSettled(starts);
    return await use(Object.fromEntries(await Promise.all(starts)));
  } finally {
    for (const cleanup of cleanups.reverse()) await cleanup();
  }
}

/**
 * Starts one more server for a test, by a recipe of its own, and gives its URL. The test calls `cleanups` in reverse order.
 *
 * @param {Recipe} recipe
 * @param {string | undefined} upstream
 * @param {(() => unknown)[]} cleanups
 */
export const startServer = (recipe, upstream, cleanups) => start({ name: "own", ...recipe }, upstream, cleanups, undefined);

/** @param {Recipe[]} wanted */
function requireInstalled(wanted) {
  const complaints = wanted.flatMap(({ programs, install, variable }) => {
    const missing = programs.find((program) => !findProgram(program));
    return missing ? `${missing} was not found. Install it with ${install}, or set ${variable} to a server for tests.` : [];
  });
  if (complaints.length > 0) throw new Error(complaints.join("\n"));
}

/**
 * @param {Recipe & { name: string }} recipe
 * @param {string | undefined} upstream
 * @param {(() => unknown)[]} cleanups
 * @param {AbortSignal | undefined} signal
 */
async function start(recipe, upstream, cleanups, signal) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), `mon-${recipe.name}-`));
  cleanups.push(() => fs.promises.rm(folder, { recursive: true, force: true, maxRetries: 5 }));
  const settings = { folder, password: randomUUID(), upstream: upstream ?? "" };
  for (const [name, text] of Object.entries(recipe.files(settings))) fs.writeFileSync(path.join(folder, name), text);

  const account = unprivilegedAccount();
  if (account)
    for (const name of [".", ...fs.readdirSync(folder)]) fs.chownSync(path.join(folder, name), account.uid, account.gid);

  const deadline = performance.now() + startLimit;
  /** @type {(command: Command, isDone: (program: ReturnType<typeof launch>) => boolean) => Promise<void>} */
  const launchUntil = async (command, isDone) => {
    const program = launch(command, folder, account);
    cleanups.push(() => program.stop(recipe.stopSignal));
    while (!isDone(program)) {
      signal?.throwIfAborted();
      if (program.status() !== undefined) throw new Error(`${command[0]} ended with ${program.status()}:\n${program.log()}`);
      if (performance.now() > deadline) throw new Error(`${command[0]} was not ready in ${startLimit} ms:\n${program.log()}`);
      await sleep(25);
    }
  };

  if (recipe.prepare) await launchUntil(recipe.prepare(settings), (program) => program.status() === 0);
  for (let attempt = 1; ; attempt++) {
    const port = await freePort();
    try {
      await launchUntil(recipe.serve({ ...settings, port }), (program) => recipe.ready.test(program.log()));
      return recipe.url({ ...settings, port });
    } catch (error) {
      // Another process can take the port between our look and the server's bind.
      if (attempt === 3 || !/already in use/i.test(String(error))) throw error;
    }
  }
}

/**
 * @param {Command} command
 * @param {string} folder
 * @param {{ uid: number, gid: number } | undefined} account
 */
function launch([name, ...args], folder, account) {
  const logPath = path.join(folder, `${name}.log`);
  const log = fs.openSync(logPath, "w");
  // In a process group of its own, Ctrl-C reaches the server only through `stop`, after its clients have ended.
  const child = spawn(findProgram(name) ?? name, args, {
    ...account,
    cwd: folder,
    env: { PATH: process.env.PATH, LC_ALL: "C" },
    stdio: ["ignore", log, log],
    detached: true,
  });
  fs.closeSync(log);
  /** @type {number | string | undefined} */
  let status;
  const ended = once(child, "exit").then(
    ([code, signal]) => (status = code ?? signal),
    (error) => (status = error.message),
  );
  return {
    status: () => status,
    log: () => fs.readFileSync(logPath, "utf8"),
    /** @param {NodeJS.Signals} signal */
    async stop(signal) {
      if (status === undefined && child.pid) process.kill(-child.pid, signal);
      await ended;
    },
  };
}

// PostgreSQL refuses to run as root, and the others have no need to.
function unprivilegedAccount() {
  if (process.getuid?.() !== 0) return undefined;
  /** @param {string} flag */
  const id = (flag) => Number(execFileSync("id", [flag, "nobody"], { encoding: "utf8" }));
  return { uid: id("-u"), gid: id("-g") };
}

async function freePort() {
  const probe = net.createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  // Only a server on a pipe has an address of another kind.
  const { port } = /** @type {net.AddressInfo} */ (probe.address());
  await once(probe.close(), "close");
  return port;
}
