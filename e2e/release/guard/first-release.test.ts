import path from "node:path";
import { pathToFileURL } from "node:url";
import { expect, inject, it } from "vitest";
import { checkout } from "../../support/packages.js";
import { quoted, run } from "../scratch/shell.js";
import { requireHistory } from "./first-release.js";

it("tells a shallow clone how to get the first release", async () => {
  const folder = path.dirname(inject("installations").first);
  await run(folder, `git clone -q --depth 1 --no-checkout ${quoted(pathToFileURL(checkout).href)} shallow`);

  expect(() => requireHistory(path.join(folder, "shallow"))).toThrow("git fetch --unshallow");
});
