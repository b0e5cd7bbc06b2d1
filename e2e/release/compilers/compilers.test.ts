import fs from "node:fs";
import path from "node:path";
import { describe, expect, inject, it } from "vitest";
import { compile } from "../scratch/compile.js";
import { fixtures, read, writeFiles } from "../scratch/files.js";
import { checkout, entryPoints } from "../../support/packages.js";
import { expectPortableDeclarations } from "./portable.js";

const app = inject("app");

it("tries an inferred value from every entry point, in an application that cannot import core", () => {
  const sources = Object.values({ ...fixtures("compilers/fixtures/bare"), ...fixtures("compilers/fixtures/adapters") });

  expect(entryPoints.filter((specifier) => !sources.some((text) => text.includes(`from "${specifier}"`)))).toEqual([]);
  expect(fs.existsSync(path.join(app, "node_modules/@mon/core"))).toBe(false);
});

describe.each(["5.4", "workspace", "newest"] as const)("TypeScript %s", (compiler) => {
  describe.each(["nodenext", "bundler"] as const)("with %s resolution", (resolution) => {
    it("passes every package's type tests", async () => {
      const { lib, noUncheckedIndexedAccess, exactOptionalPropertyTypes } = JSON.parse(
        read(checkout, "tsconfig.base.json"),
      ).compilerOptions;
      const complaints = await compile(path.join(app, `type-tests-${compiler}-${resolution}`), {
        compiler,
        resolution,
        include: [path.join(checkout, "packages/*/src/**/*.test-d.ts")],
        // The tests import Vitest and validators, whose declarations are not mon's to check.
        options: {
          lib,
          noUncheckedIndexedAccess,
          exactOptionalPropertyTypes,
          skipLibCheck: true,
          declaration: false,
          noEmit: true,
          rootDir: checkout,
        },
      });

      expect(complaints).toBe("");
    });

    it("emits declarations for inferred values, with libraries checked and no DOM or Node types", () =>
      expectPortableDeclarations(app, { compiler, resolution }));
  });

  // An error prints a type as a hover does, and the newest compiler has no language service to call.
  it("shows types by their names", async () => {
    const sources = fixtures("compilers/fixtures/hovers");
    const complaints = await compile(writeFiles(path.join(app, `hovers-${compiler}`), sources), { compiler });
    const shown = [...complaints.matchAll(/error TS\d+: (?:Argument of type '(.+?)' is not|.*)/g)].map(
      ([all, type]) => type ?? all,
    );

    expect(shown).toEqual([...(sources["hovers.ts"] ?? "").matchAll(/\); \/\/ (.+)/g)].map(([, type]) => type));
  });
});
