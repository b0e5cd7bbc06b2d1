import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import type { TestProject } from "vitest/node";
import { checkout } from "../../support/packages.js";
import { firstRelease } from "./first-release.js";
import { install, type Installations } from "./installations.js";

declare module "vitest" {
  interface ProvidedContext {
    installations: Installations;
  }
}

export default function setup(project: TestProject) {
  const released = firstRelease();
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "mon-guard-")));
  project.provide("installations", install(folder, released, checkout));
  return () => (process.env.KEEP_SCRATCH ? console.log(`Kept ${folder}`) : fs.rmSync(folder, { recursive: true, force: true }));
}
