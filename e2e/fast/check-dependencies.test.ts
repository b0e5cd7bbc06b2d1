import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { expect, it, onTestFinished } from "vitest";

const script = path.resolve(import.meta.dirname, "../../tooling/check-dependencies.js");

/** Checks a workspace of core, `@mon/try` and these files. An object is the manifest of the package in that folder. */
function check(files: Record<string, string | object>) {
  const root = fs.mkdtempSync(path.join(os.tmpdir(), "mon-dependencies-"));
  onTestFinished(() => fs.rmSync(root, { recursive: true }));
  for (const [name, content] of Object.entries({ core: {}, try: {}, ...files })) {
    const isCode = typeof content === "string";
    const file = path.join(root, "packages", name, isCode ? "" : "package.json");
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, isCode ? content : JSON.stringify({ name: `@mon/${name}`, scripts: { build: "tsup" }, ...content }));
  }
  const { status, stderr } = spawnSync(process.execPath, [script, path.join(root, "packages")], { encoding: "utf8" });
  return { status, problems: stderr.split("\n").filter(Boolean) };
}

it("accepts core, optional peers for types, test tools and the lint plugin's peers", () => {
  const outcome = check({
    list: {
      peerDependencies: { "@mon/core": "^1.0.0", pg: "^8.0.0" },
      peerDependenciesMeta: { pg: { optional: true } },
      devDependencies: { "@mon/core": "workspace:^", zod: "^4.0.0" },
    },
    "list/src/index.ts": `
      import { ok } from "@mon/core/async";
      import type { Pool } from "pg";
      export * from "./list.js";
      // import { Try } from "@mon/try";`,
    "list/src/list.test.ts": `import "vitest"; import "@mon/list"; import "../../../tooling/testing/laws.js";`,
    "list/src/testing/contract.ts": `import "vitest";`,
    "list/dist/index.js": `import "@mon/try";`,
    "eslint-plugin": { peerDependencies: { eslint: "^10.0.0", typescript: "^6.0.0" } },
    "eslint-plugin/src/index.ts": `import "typescript"; import "../package.json";`,
  });

  expect(outcome).toEqual({ status: 0, problems: [] });
});

it("refuses a sibling in any dependency field, under an alias too", () => {
  const sibling = { "@mon/try": "workspace:^" };
  const outcome = check({
    list: {
      dependencies: sibling,
      optionalDependencies: { attempt: "link:../try" },
      peerDependencies: sibling,
      peerDependenciesMeta: { "@mon/try": { optional: true } },
      devDependencies: { attempt: "workspace:@mon/try@*" },
    },
  });

  const fields = ["dependencies", "optionalDependencies", "peerDependencies", "devDependencies"];
  expect(outcome).toEqual({
    status: 1,
    problems: fields.map((field) => `packages/list/package.json: ${field} has the sibling @mon/try`),
  });
});

it("refuses every way to import a sibling, in tests too", () => {
  const { problems } = check({
    list: {},
    "list/src/index.ts": `import type { Try } from "@mon/try"; export * from "../../try/src/index.js"; import "../../core/src/index.js";`,
    "list/src/list.test.ts": `await import("@mon/try/deep"); require("mon/try"); type Module = typeof import("@mon/try");`,
  });

  expect(problems).toEqual([
    `packages/list/src/index.ts: imports the sibling @mon/try as "@mon/try"`,
    `packages/list/src/index.ts: imports the sibling @mon/try as "../../try/src/index.js"`,
    `packages/list/src/index.ts: imports the sibling @mon/core as "../../core/src/index.js"`,
    `packages/list/src/list.test.ts: imports the sibling @mon/try as "@mon/try/deep"`,
    `packages/list/src/list.test.ts: imports the sibling mon as "mon/try"`,
    `packages/list/src/list.test.ts: imports the sibling @mon/try as "@mon/try"`,
  ]);
});

it("refuses a dependency that users would have to install", () => {
  const { problems } = check({
    "eslint-plugin": { dependencies: { "@mon/core": "^1.0.0" } },
    list: { dependencies: { zod: "^4.0.0" }, peerDependencies: { eslint: "^10.0.0" } },
  });

  expect(problems).toEqual([
    "packages/eslint-plugin/package.json: dependencies has @mon/core, which users would have to install",
    "packages/list/package.json: dependencies has zod, which users would have to install",
    "packages/list/package.json: peerDependencies has eslint, which users would have to install",
  ]);
});

it("refuses shipped code that loads a driver, a Node module or test code", () => {
  const { problems } = check({
    list: { peerDependencies: { pg: "^8.0.0" }, peerDependenciesMeta: { pg: { optional: true } } },
    "list/src/index.ts": `import { type Pool } from "pg"; await import("node:fs"); export * from "./testing/fake.js";`,
  });

  const loaded = ["pg", "node:fs", "./testing/fake.js"];
  expect(problems).toEqual(loaded.map((specifier) => `packages/list/src/index.ts: loads "${specifier}" at run time`));
});

it("refuses scripts that differ from core's", () => {
  expect(check({ list: { scripts: { build: "tsc" } } })).toEqual({
    status: 1,
    problems: ["packages/list/package.json: its scripts differ from those of @mon/core"],
  });
});
