import fs from "node:fs";
import path from "node:path";
import { describe, expect, inject, it } from "vitest";
import { toolPath } from "../../support/tools.js";
import { documented, filesIn, installedIn, isTestFile, newApp, read } from "../scratch/files.js";
import { checkout, packages } from "../../support/packages.js";
import { attempt, quoted, run } from "../scratch/shell.js";
import { expectTransfer } from "./transfer.js";

const scratch = inject("scratch");
const tarballs = path.join(scratch, "mon/tarballs");

it("packs one tarball for each package", () => {
  expect(fs.readdirSync(tarballs).sort()).toEqual(packages.map(({ tarball }) => tarball).sort());
});

describe.each(packages)("the tarball of $name", ({ shortName, folder, tarball }) => {
  it("holds the manual, the licence and the sources that its maps name, and no tests", async () => {
    const unpacked = path.join(scratch, "unpacked", shortName);
    fs.mkdirSync(unpacked, { recursive: true });
    await run(unpacked, `tar -xzf ${quoted(path.join(tarballs, tarball))} --strip-components 1`);
    const files = filesIn(unpacked);
    const mapped = files
      .filter((file) => file.endsWith(".map"))
      .flatMap((map) => JSON.parse(read(unpacked, map)).sources.map((source: string) => path.join(path.dirname(map), source)));

    const pages = shortName === "transactional" ? ["docs/drivers.md", "docs/locks.md"] : [];
    const pointedAt = ["README.md", ...pages].flatMap((page) =>
      [...read(unpacked, page).matchAll(/\]\((?![a-z]+:)([^)#\s]+)|`((?:docs|src|examples)\/[^`\s]+)`/g)].map(
        ([, link, name = ""]) => (link ? path.join(path.dirname(page), link) : name),
      ),
    );
    // A manual may show a test.
    const importsVitest = (file: string) => !file.endsWith(".md") && read(unpacked, file).includes('"vitest"');

    expect(files.filter((file) => !/^(dist|src)\//.test(file)).sort()).toEqual([
      "LICENSE",
      "README.md",
      ...pages,
      "package.json",
    ]);
    expect(pointedAt.filter((file) => !files.includes(file))).toEqual([]);
    expect(JSON.parse(read(unpacked, "package.json")).keywords).not.toHaveLength(0);
    expect(read(unpacked, "README.md")).toBe(read(folder, "README.md"));
    expect(read(unpacked, "LICENSE")).toBe(read(checkout, "LICENSE"));
    expect(files.filter((file) => isTestFile(file) || importsVitest(file))).toEqual([]);
    expect(mapped).not.toEqual([]);
    expect(mapped.filter((source) => !files.includes(source))).toEqual([]);
  });

  it.each([
    ["publint", "--strict"],
    ["attw", "--no-definitely-typed"],
  ] as const)("passes %s", async (tool, option) => {
    const { passed, stdout, stderr } = await attempt(tarballs, `node ${quoted(toolPath(tool))} ${tarball} ${option}`);
    expect(passed, stdout + stderr).toBe(true);
  });
});

it.each(["npm install", "pnpm add"])(
  "`%s` of one package and core brings nothing else, and a transaction runs",
  async (install) => {
    const app = newApp(path.join(scratch, `tarballs-${install.replace(" ", "-")}`));
    const command = documented(`${install} ../mon/tarballs/mon-core-*.tgz ../mon/tarballs/mon-transactional-*.tgz`);
    await run(app, command, { npm_config_offline: "true" });

    expect(installedIn(app).map((copy) => copy.replace(/@[^@]*$/, ""))).toEqual(["@mon/core", "@mon/transactional"]);
    await expectTransfer(app);
  },
);
