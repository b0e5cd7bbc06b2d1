import { spawn } from "node:child_process";
import { once } from "node:events";
import os from "node:os";
import { withServers } from "./servers.js";

/** @import { ChildProcess, SpawnOptions } from "node:child_process" */
/** @import { Command } from "./recipes.js" */

/** @param {NodeJS.Signals} signalName */
const exitCodeOf = (signalName) => 128 + os.constants.signals[signalName];

/**
 * Runs commands in turn with the named servers up, and gives the first code that is not 0. It outlives Ctrl-C in order to stop them.
 *
 * @param {string[]} names
 * @param {Command[]} commands
 * @param {SpawnOptions} [options]
 */
export async function runWithServers(names, commands, options) {
  const interruption = new AbortController();
  const { signal } = interruption;
  /** @type {ChildProcess | undefined} */
  let child;
  for (const signalName of /** @type {const} */ (["SIGINT", "SIGTERM", "SIGHUP"])) {
    process.on(signalName, () => {
      // A command that ignores the first signal does not get to ignore the second.
      child?.kill(signal.aborted ? "SIGKILL" : signalName);
      interruption.abort(signalName);
    });
  }

  /** @param {Record<string, string>} urls */
  const run = async (urls) => {
    let exitCode = 0;
    for (const [program, ...args] of commands) {
      signal.throwIfAborted();
      child = spawn(program, args, { ...options, stdio: "inherit", env: { ...process.env, ...urls } });
      const [code, signalName] = await once(child, "exit");
      exitCode ||= code ?? exitCodeOf(signalName);
    }
    signal.throwIfAborted();
    return exitCode;
  };

  try {
    return await withServers(names, run, { signal });
  } catch (error) {
    if (signal.aborted) return exitCodeOf(signal.reason);
    console.error(error instanceof Error ? error.message : error);
    return 1;
  }
}
