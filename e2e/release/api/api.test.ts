import fs from "node:fs";
import path from "node:path";
import { expect, inject, it } from "vitest";
import { read, writeFiles } from "../scratch/files.js";
import { packages } from "../../support/packages.js";
import { describeApi, snapshotOf } from "./api.js";

it.each(packages)("the API of $name is as its snapshot says", ({ shortName, folder }) => {
  expect(describeApi(folder), "If the change is meant, run `pnpm api:update`").toBe(read(snapshotOf(shortName)));
});

it("no package with a snapshot has gone", () => {
  const snapshots = packages.map(({ shortName }) => path.basename(snapshotOf(shortName)));

  expect(fs.readdirSync(path.dirname(snapshotOf("core"))).sort()).toEqual(snapshots.sort());
});

const declarations = "interface Options { wait: number }\ndeclare function lock(options: Options): void;\nexport { lock };";

function apiOf(text: string) {
  const manifest = { name: "sample", type: "module", exports: { "./lock": { import: { types: "./dist/lock.d.ts" } } } };
  return describeApi(writeFiles(path.join(inject("scratch"), "api"), { "package.json": manifest, "dist/lock.d.ts": text }));
}

it.each([
  ["a removed export", "{ lock }", "{}"],
  ["a renamed export", "{ lock }", "{ lock as take }"],
  ["a value that became a type", "{ lock }", "{ type lock }"],
  ["a changed signature", "void", "boolean"],
  ["a changed member of a type that is not exported", "wait:", "wait?:"],
])("a snapshot shows %s", (_, from, to) => {
  expect(apiOf(declarations.replace(from, to))).not.toBe(apiOf(declarations));
});

it("a snapshot shows no change of comments", () => {
  expect(apiOf(`/** How long to wait. */\n${declarations}`)).toBe(apiOf(declarations));
});
