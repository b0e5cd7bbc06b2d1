import { exec } from "node:child_process";
import path from "node:path";
import { checkout } from "../../support/packages.js";

// pnpm and Vitest hand their children settings and search paths that lead back into the checkout. A user's shell has none of them.
const isInherited = (name: string) => /^(npm_|pnpm_|VITEST|NODE_PATH$|NODE_ENV$|INIT_CWD$|FORCE_COLOR$)/i.test(name);
const reachesRegistry = (name: string) => /^npm_config_(registry|cafile|cache|userconfig|.*proxy)$/i.test(name);

export const userEnvironment = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !isInherited(name) || reachesRegistry(name))),
  PATH: (process.env.PATH ?? "")
    .split(path.delimiter)
    .filter((folder) => !path.resolve(folder).startsWith(checkout + path.sep))
    .join(path.delimiter),
  GIT_AUTHOR_NAME: "test",
  GIT_AUTHOR_EMAIL: "test@example.com",
  GIT_COMMITTER_NAME: "test",
  GIT_COMMITTER_EMAIL: "test@example.com",
  NO_COLOR: "1",
  TURBO_TELEMETRY_DISABLED: "1",
  npm_config_audit: "false",
  npm_config_fund: "false",
  npm_config_update_notifier: "false",
};

export type Environment = Record<string, string>;

export const quoted = (word: string) => `'${word.replaceAll("'", String.raw`'\''`)}'`;

/** Runs a command as a user would type it, whatever its exit code. */
export function attempt(cwd: string, command: string, environment?: Environment) {
  return new Promise<{ passed: boolean; stdout: string; stderr: string }>((resolve) => {
    const options = { cwd, env: { ...userEnvironment, ...environment }, maxBuffer: Infinity };
    exec(command, options, (error, stdout, stderr) => resolve({ passed: !error, stdout, stderr })).stdin?.end();
  });
}

/** Runs a command that must pass, and gives its standard output. */
export async function run(cwd: string, command: string, environment?: Environment): Promise<string> {
  const { passed, stdout, stderr } = await attempt(cwd, command, environment);
  if (!passed) throw new Error(`${command} failed in ${cwd}\n${stdout}\n${stderr}`);
  return stdout.trim();
}
