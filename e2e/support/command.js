import { spawn } from "node:child_process";
import { once } from "node:events";
import os from "node:os";
import { withServers } from "./servers.js";

const exitCodeOf = (signalName) => 128 + os.constants.signals[signalName];

/** Runs commands in turn with the named servers up, and gives the first code that is not 0. It outlives Ctrl-C in order to stop them. */
export async function runWithServers(names, commands, options) {
  const interruption = new AbortController();
  const { signal } = interruption;
  let child;
  for (const signalName of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.on(signalName, () => {
      // A command that ignores the first signal does not get to ignore the second.
      child?.kill(signal.aborted ? "SIGKILL" : signalName);
      interruption.abort(signalName);
    });
  }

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
    console.error(error.message);
    return 1;
  }
}
