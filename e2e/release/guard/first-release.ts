import { execSync, spawnSync } from "node:child_process";
import { cached } from "../../support/cache.js";
import { checkout } from "../../support/packages.js";
import { quoted, userEnvironment } from "../scratch/shell.js";

const commit = "646ca897aff10ad6738874755927977a2f8dfc98";

/** Throws unless a repository has the first release in its history. */
export function requireHistory(repository: string): void {
  if (spawnSync("git", ["cat-file", "-e", `${commit}^{commit}`], { cwd: repository }).status === 0) return;
  throw new Error(
    `The first release is built from commit ${commit.slice(0, 7)}, which ${repository} does not have. ` +
      "Use a git clone with its history: in a shallow one, run `git fetch --unshallow`.",
  );
}

/** Gives a checkout of the first release, installed from its own lockfile and built by its own tools. Nothing may write to it. */
export function firstRelease(): string {
  return cached(`release-${commit.slice(0, 7)}-${process.platform}-${process.arch}`, (draft) => {
    requireHistory(checkout);
    const run = (cwd: string, command: string) => execSync(command, { cwd, env: userEnvironment, stdio: ["ignore", 2, 2] });
    run(checkout, `git archive ${commit} | tar -x -C ${quoted(draft)}`);
    run(draft, "pnpm install --frozen-lockfile --prefer-offline --silent && pnpm --silent build:packages");
  });
}
