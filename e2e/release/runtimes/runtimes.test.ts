import path from "node:path";
import { expect, inject, it } from "vitest";
import { fixtures, writeFiles } from "../scratch/files.js";
import { entryPoints } from "../../support/packages.js";
import { quoted, run } from "../scratch/shell.js";
import { expected } from "./expected.js";
import { toolPath } from "../../support/tools.js";

const folder = writeFiles(path.join(inject("app"), "runtimes"), {
  ...fixtures("runtimes/fixtures"),
  "main.js": `
    import { smoke } from "./smoke.js";
    for (const specifier of ${JSON.stringify(entryPoints)}) await import(specifier);
    console.log(JSON.stringify(await smoke()));
  `,
});
const offline = { DENO_NO_UPDATE_CHECK: "1", DENO_DIR: path.join(folder, ".deno"), DO_NOT_TRACK: "1" };

it.each([
  [`Node ${process.versions.node}`, quoted(process.execPath)],
  ["Node 24", quoted(toolPath("node24"))],
  ["Bun", `${quoted(toolPath("bun"))} --no-install`],
  ["Deno", `${quoted(toolPath("deno"))} run --cached-only --no-prompt --no-lock --allow-read`],
])("%s loads every entry point and passes the smoke suite", async (_, runtime) => {
  expect(JSON.parse(await run(folder, `${runtime} main.js`, offline))).toEqual(expected);
});

it("toEqual compares by content in Jest 29", async () => {
  const config = { rootDir: folder, testMatch: ["**/equality.cjs"], transform: {}, cacheDirectory: path.join(folder, ".jest") };
  const report = await run(
    folder,
    `node ${quoted(toolPath("jest"))} --json --no-watchman --config ${quoted(JSON.stringify(config))}`,
  );

  expect(JSON.parse(report)).toMatchObject({ success: true, numPassedTestSuites: 1 });
});
