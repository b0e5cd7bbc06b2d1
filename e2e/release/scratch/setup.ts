import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import type { TestProject } from "vitest/node";
import { toolPath } from "../../support/tools.js";
import { newApp, read } from "./files.js";
import { checkout, libraries } from "../../support/packages.js";
import { quoted, run } from "./shell.js";

declare module "vitest" {
  interface ProvidedContext {
    /** A folder outside the checkout. Its `mon` is a git repository of the working tree, with the tarballs in `mon/tarballs`. */
    scratch: string;
    /** An application that installed every library with pnpm. Core is not its direct dependency, so it cannot import that. */
    app: string;
  }
}

// The working tree and not HEAD, so that a change can be tested before it is committed.
async function copyRepository(repository: string) {
  const files = await run(checkout, "git ls-files -z --cached --others --exclude-standard");
  for (const file of files.split("\0")) {
    if (file && fs.existsSync(path.join(checkout, file))) fs.cpSync(path.join(checkout, file), path.join(repository, file));
  }
  await run(repository, "git init -q -b main && git add -A && git commit -q --no-gpg-sign --no-verify -m mon");
}

async function installLibraries(app: string) {
  await run(newApp(app), `pnpm add --offline ${libraries.map(({ tarball }) => `../mon/tarballs/${tarball}`).join(" ")}`);
  // What is left is how pnpm lays out a peer that it fetched from a registry by itself.
  const { dependencies } = JSON.parse(read(app, "package.json"));
  newApp(app, { dependencies: { ...dependencies, "@mon/core": undefined } });
  fs.unlinkSync(path.join(app, "node_modules/@mon/core"));
}

export default async function setup(project: TestProject) {
  const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "mon-release-")));
  const app = path.join(scratch, "app");
  const remove = () => fs.rmSync(scratch, { recursive: true, force: true });
  try {
    // Here, so that the test files do not each install the tools.
    toolPath("verdaccio");
    await copyRepository(path.join(scratch, "mon"));
    await run(checkout, `node tooling/pack-all.js ${quoted(path.join(scratch, "mon/tarballs"))}`);
    await installLibraries(app);
  } catch (error) {
    remove();
    throw error;
  }
  project.provide("scratch", scratch);
  project.provide("app", app);
  return () => (process.env.KEEP_SCRATCH ? console.log(`Kept ${scratch}`) : remove());
}
