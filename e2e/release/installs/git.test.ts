import fs from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, inject, it } from "vitest";
import { expectPortableDeclarations } from "../compilers/portable.js";
import { expectCopiesToAgree } from "../publishing/copies.js";
import { documented, filesIn, fixtures, installedIn, isTestFile, newApp, writeFiles } from "../scratch/files.js";
import { checkout, packages } from "../../support/packages.js";
import { run, userEnvironment } from "../scratch/shell.js";
import { expectTransfer } from "./transfer.js";

const scratch = inject("scratch");
const commit = await run(path.join(scratch, "mon"), "git rev-parse HEAD");
const fromGit = (command: string) =>
  documented(command)
    .replaceAll("COMMIT", commit)
    .replaceAll("/path/to/mon", encodeURI(path.join(scratch, "mon")));
const cached = { npm_config_prefer_offline: "true" };

describe("the umbrella, installed from a git URL with only Node and npm", () => {
  const app = newApp(path.join(scratch, "umbrella-npm"));

  beforeAll(async () => {
    const withoutPnpm = writeFiles(path.join(scratch, "without-pnpm"), { pnpm: "#!/bin/sh\nexit 127\n" });
    fs.chmodSync(path.join(withoutPnpm, "pnpm"), 0o755);
    const PATH = withoutPnpm + path.delimiter + userEnvironment.PATH;
    await run(app, fromGit("npm install git+file:///path/to/mon"), { ...cached, PATH });
  });

  it("is one package, with no tests in it", () => {
    const files = filesIn(path.join(app, "node_modules/mon"));

    expect(installedIn(app)).toEqual([expect.stringMatching(/^mon@/)]);
    expect(files).toEqual(expect.arrayContaining(["LICENSE", "packages/result/README.md"]));
    expect(files.filter(isTestFile)).toEqual([]);
  });

  it("has every entry point of every package, with the same exports in ESM and CJS", async () => {
    const entryPoints = packages.flatMap(({ entryPoints }) => entryPoints);
    writeFiles(app, fixtures("installs/fixtures"));
    const actual = await run(app, `node list-exports.js ${entryPoints.map((specifier) => specifier.slice(1)).join(" ")}`);
    const expected = await run(checkout, `node e2e/release/installs/fixtures/list-exports.js ${entryPoints.join(" ")}`);

    expect(JSON.parse(actual)).toEqual(JSON.parse(expected.replaceAll('"@mon/', '"mon/')));
  });

  it("has one core", async () => {
    const script = `
      import { Result } from "mon/result";
      import { Try } from "mon/try";
      import { Locker, Mutex } from "mon/transactional";
      const results = [Result.ok(1), Try.ok(1).execute(), await Locker.of(() => 1).withLock(new Mutex()).execute()];
      console.log(new Set(results.map(Object.getPrototypeOf)).size);
    `;
    expect(await run(writeFiles(app, { "one-core.js": script }), "node one-core.js")).toBe("1");
  });

  it("runs a transaction", () => expectTransfer(app, "mon/"));

  it("shares values, errors and one transaction context between ESM and CJS", () => expectCopiesToAgree(app, app, "mon/"));

  it.each(["nodenext", "bundler"] as const)("has types for every entry point under %s", (resolution) =>
    expectPortableDeclarations(app, { compiler: "workspace", resolution }, "mon/"),
  );
});

it("pnpm installs the umbrella from a git URL", async () => {
  const app = newApp(path.join(scratch, "umbrella-pnpm"));
  await run(app, fromGit('pnpm add --allow-build="mon@git+file:///path/to/mon#COMMIT" "git+file:///path/to/mon#COMMIT"'), cached);

  await expectTransfer(app, "mon/");
});

it("pnpm installs one package and core from a git URL", async () => {
  const app = newApp(path.join(scratch, "path-pnpm"));
  await run(
    app,
    fromGit(
      'pnpm add --allow-build="@mon/core@git+file:///path/to/mon#COMMIT&path:packages/core" "git+file:///path/to/mon#COMMIT&path:packages/core"',
    ),
    cached,
  );
  await run(
    app,
    fromGit(
      'pnpm add --allow-build="@mon/maybe@git+file:///path/to/mon#COMMIT&path:packages/maybe" "git+file:///path/to/mon#COMMIT&path:packages/maybe"',
    ),
    cached,
  );

  expect(installedIn(app)).toEqual([expect.stringMatching(/^@mon\/core@/), expect.stringMatching(/^@mon\/maybe@/)]);
  expect(await run(app, `node -p 'require("@mon/maybe").just("mon").orElse("none")'`)).toBe("mon");
});
