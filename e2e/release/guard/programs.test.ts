// What was written against the first release: its examples, and the examples of its manual, with its own compiler and drivers.
import fs from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, inject, it } from "vitest";
import { packagesIn } from "../../support/packages.js";
import { compile } from "../scratch/compile.js";
import { writeFiles } from "../scratch/files.js";
import { run } from "../scratch/shell.js";
import { firstRelease } from "./first-release.js";

const installations = inject("installations");
const released = firstRelease();
const specifiers = packagesIn(released).flatMap(({ entryPoints }) => entryPoints);

/** Copies the first release's sources into an application, with every dependency but mon, which they find in the application. */
function checkOutInto(app: string): string {
  const folder = path.join(app, "checkout");
  fs.cpSync(released, folder, { recursive: true, filter: (file) => !/^(node_modules|dist|\.turbo)$/.test(path.basename(file)) });
  for (const owner of [".", "e2e", "examples/bank", "examples/fetch"]) {
    const modules = path.join(owner, "node_modules");
    fs.mkdirSync(path.join(folder, modules));
    for (const name of fs.readdirSync(path.join(released, modules)).filter((name) => !/^(\.|@mon$)/.test(name))) {
      fs.symlinkSync(path.join(released, modules, name), path.join(folder, modules, name));
    }
  }
  return folder;
}

/** Lists what each entry point of the first release exports in an application, with the members of each export. */
async function namesIn(app: string): Promise<string[]> {
  const script = `
    import { createRequire } from "node:module";
    for (const specifier of ${JSON.stringify(specifiers.filter((specifier) => specifier !== "@mon/eslint-plugin"))}) {
      const formats = { import: await import(specifier), require: createRequire(import.meta.url)(specifier) };
      for (const [format, exports] of Object.entries(formats)) {
        for (const [name, value] of Object.entries(exports)) {
          for (const member of ["", ...Object.keys(value)]) console.log(format, specifier, name, member);
        }
      }
    }`;
  return (await run(writeFiles(app, { "names.js": script }), "node names.js")).split("\n").map((line) => line.trim());
}

describe.each([
  ["today's packages", installations.today],
  ["its own packages and today's core", installations.upgraded],
])("the first release's programs, on %s,", (_, app) => {
  let folder: string;
  beforeAll(() => void (folder = checkOutInto(app)));

  it("find every name that it exported, in ESM and in CJS", async () => {
    const [before, after] = [await namesIn(installations.first), new Set(await namesIn(app))];

    expect(before).toContain("require @mon/try AsyncTry all");
    expect(before.filter((name) => !after.has(name))).toEqual([]);
  });

  it("find declarations that agree with core's", async () => {
    const imports = specifiers
      .filter((specifier) => specifier !== "@mon/eslint-plugin")
      .map((specifier) => `import "${specifier}";`);

    expect(await compile(writeFiles(path.join(app, "declarations"), { "main.ts": imports.join("\n") }), {})).toBe("");
  });

  it.each([
    ["bank", /embedded PGlite/],
    ["fetch", /Fetched \d+ products/],
  ])("compile and run: examples/%s", async (name, output) => {
    const example = path.join(folder, "examples", name);
    await run(example, "node ../../node_modules/typescript/bin/tsc");

    expect(await run(example, "node --import tsx src/main.ts", { DATABASE_URL: "" })).toMatch(output);
  });

  it("compile and give the values that they show: the manual's examples", async () => {
    const vitest = "node ../node_modules/vitest/vitest.mjs run --config ../tooling/vitest.config.ts --typecheck.enabled=false";

    expect(await run(path.join(folder, "e2e"), `${vitest} docs.test -t 'has an example'`)).toMatch(/Tests +\d{2,} passed/);
  });
});
