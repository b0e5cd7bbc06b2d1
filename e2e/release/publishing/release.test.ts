import fs from "node:fs";
import path from "node:path";
import { afterAll, beforeAll, describe, expect, inject, it } from "vitest";
import { documented, installedIn, newApp, writeFiles } from "../scratch/files.js";
import { checkout, packages } from "../../support/packages.js";
import { run } from "../scratch/shell.js";
import { expectCopiesToAgree } from "./copies.js";
import { type Registry, startRegistry } from "./registry.js";

// The tests are the steps of one story, so each needs those before it.
const scratch = inject("scratch");
const clone = path.join(scratch, "releasing");
const used = ["@mon/maybe", "@mon/result", "@mon/transactional", "@mon/try"];
const appOf = (name: string) => path.join(scratch, `registry-${name}`);
let registry: Registry;
let buildCache: string;

const first = (name: string) => `${name}@${packages.find((subject) => subject.name === name)?.version}`;
const nextPatch = (name: string) => first(name).replace(/\d+$/, (patch) => String(Number(patch) + 1));
const nextMinor = (name: string) => first(name).replace(/(\d+)\.\d+$/, (_, minor) => `${Number(minor) + 1}.0`);

async function published(): Promise<string[]> {
  const versionsOf = async (name: string) => {
    const { versions = {} } = await (await fetch(registry.url + name)).json();
    return Object.keys(versions).map((version) => `${name}@${version}`);
  };
  return (await Promise.all(packages.map(({ name }) => versionsOf(name)))).flat().sort();
}

/** Runs a command in the clone, and gives the versions that the registry gained. */
async function releasedBy(command: string): Promise<string[]> {
  const before = await published();
  await run(clone, command, { ...registry.environment, TURBO_CACHE_DIR: buildCache });
  return (await published()).filter((version) => !before.includes(version));
}

async function bump(kind: string, names: string[]) {
  writeFiles(clone, {
    ".changeset/rehearsal.md": `---\n${names.map((name) => `"${name}": ${kind}\n`).join("")}---\n\nRehearse.\n`,
  });
  await run(clone, `${documented("pnpm changeset version")} && pnpm install --frozen-lockfile --offline`);
  await run(clone, "git add -A && git commit -q --no-gpg-sign --no-verify -m Release");
}

// No source changes in a rehearsal, so what `pnpm release` would rebuild after a new version of core is already there.
const publishBuilt = "pnpm changeset publish";
const release = () => documented("npm_config_registry=https://npm.example.com/ pnpm release").replace(/https:\S+/, registry.url);

beforeAll(async () => {
  registry = await startRegistry(path.join(scratch, "registry"));
  // Turbo keeps its cache beside the repository's .git.
  buildCache = path.resolve(checkout, await run(checkout, "git rev-parse --git-common-dir"), "../.turbo/cache");
  await run(scratch, "git clone -q mon releasing");
  await run(clone, "pnpm install --frozen-lockfile --prefer-offline");
  // Whatever this machine's settings are, nothing may be published anywhere else.
  for (const setting of ["registry", "@mon:registry"]) {
    expect(await run(clone, `pnpm config get ${setting}`, registry.environment)).toBe(registry.url);
  }
});
afterAll(() => registry?.stop());

it("a workspace install builds no umbrella and leaves the clone clean", async () => {
  expect(fs.existsSync(path.join(clone, "dist"))).toBe(false);
  expect(await run(clone, "git status --porcelain")).toBe("");
});

it("the first release publishes every package", async () => {
  // Changesets that wait for the next real release are no part of the rehearsal.
  await run(clone, "rm -f .changeset/*.md");

  expect(await releasedBy(release())).toEqual(packages.map(({ name }) => first(name)).sort());
});

describe.each(["npm install", "pnpm add"])("`%s`", (install) => {
  it("of one package brings core and nothing else, and of several brings core once", async () => {
    const app = newApp(appOf(install.replace(/ .*/, "")));
    await run(app, documented(`${install} @mon/result`), registry.environment);
    expect(installedIn(app)).toEqual(["@mon/core", "@mon/result"].map(first));

    await run(app, `${install} ${used.join(" ")}`, registry.environment);
    expect(installedIn(app)).toEqual(["@mon/core", ...used].map(first));
  });
});

it("a patch to one package releases that package alone", async () => {
  await bump("patch", ["@mon/maybe"]);

  expect(await releasedBy(release())).toEqual([nextPatch("@mon/maybe")]);
});

it("a minor version of core releases core alone", async () => {
  await bump("minor", ["@mon/core"]);

  expect(await releasedBy(publishBuilt)).toEqual([nextMinor("@mon/core")]);
});

it.each(["npm", "pnpm"])("%s upgrades one package and keeps one core, and values pass between old and new", async (manager) => {
  const app = appOf(manager);
  await run(app, `${manager} add @mon/maybe@latest && ${manager} prune`, registry.environment);
  const script = `
    import { Maybe } from "@mon/maybe";
    import { Result } from "@mon/result";
    import { deepStrictEqual } from "node:assert";
    deepStrictEqual(Result.toMaybe(Result.fromMaybe(Maybe.just(1), () => "none")), Maybe.just(1));
  `;

  expect(installedIn(app)).toEqual([expect.stringMatching(/^@mon\/core@/), nextPatch("@mon/maybe"), ...used.slice(1).map(first)]);
  await run(writeFiles(app, { "mixed.js": script }), "node mixed.js");
});

it("two versions of core, and of the packages over it, agree in one process", async () => {
  await bump("minor", used);
  expect(await releasedBy(publishBuilt)).toEqual(used.map(nextMinor));
  const [older, newer] = [newApp(appOf("older")), newApp(appOf("newer"))];
  await run(older, `npm install ${["@mon/core", ...used].map(first).join(" ")}`, registry.environment);
  await run(newer, `npm install ${used.join(" ")}`, registry.environment);

  expect(installedIn(newer)).toEqual(["@mon/core", ...used].map(nextMinor));
  await expectCopiesToAgree(older, newer);
});
