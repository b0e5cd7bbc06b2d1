import path from "node:path";
import { transformSync } from "esbuild";
import { describe, expect, inject, it } from "vitest";
import { toolPath } from "../../support/tools.js";
import { compile, type compilers } from "../scratch/compile.js";
import { fixtures, lend, lendFolder, read, writeFiles } from "../scratch/files.js";
import { run } from "../scratch/shell.js";

type Compiler = keyof typeof compilers | "esbuild";

const folderWith = (fixture: string, name: string) =>
  writeFiles(path.join(inject("app"), `decorator-${fixture}-${name}`), fixtures(`decorator/fixtures/${fixture}`));

/** Compiles and runs the program in a folder, and gives what it saw. */
async function seenIn(folder: string, compiler: Compiler, options: object) {
  if (compiler === "esbuild") {
    const { code } = transformSync(read(folder, "main.ts"), {
      loader: "ts",
      target: "es2022",
      tsconfigRaw: { compilerOptions: options },
    });
    writeFiles(folder, { "out/main.js": code });
  } else {
    expect(await compile(folder, { compiler, include: ["main.ts"], options: { declaration: false, ...options } })).toBe("");
  }
  writeFiles(folder, { "print.js": 'import { seen } from "./out/main.js"; console.log(JSON.stringify(seen));' });
  return JSON.parse(await run(folder, "node print.js"));
}

describe.each(["5.4", "workspace", "newest", "esbuild"] as const)("@transactional, compiled by %s,", (compiler) => {
  it.each([
    ["standard", false],
    ["experimental", true],
  ])("works as a %s decorator", async (dialect, experimentalDecorators) => {
    expect(await seenIn(folderWith("plain", `${compiler}-${dialect}`), compiler, { experimentalDecorators })).toEqual({
      outcomes: [1, "invalid", "as it is", "static"],
      method: ["place", 2],
      log: [
        ...["begin", "order 1 in 1", "commit"],
        ...["begin", "order 2 in 4", "rollback"],
        ...["begin", "order 3 in 7", "rollback"],
        ...["begin", "commit"],
      ],
    });
  });
});

it.each(["workspace", "esbuild"] as const)(
  "@transactional, compiled by %s, keeps NestJS's routes and guards",
  async (compiler) => {
    const folder = folderWith("nest", compiler);
    lend(folder, ["@electric-sql/pglite", "@types/node"]);
    for (const name of ["@nestjs/common", "@nestjs/core", "reflect-metadata"] as const) lendFolder(folder, name, toolPath(name));
    const options = { experimentalDecorators: true, emitDecoratorMetadata: true, skipLibCheck: true, types: ["node"] };

    expect(await seenIn(folder, compiler, options)).toEqual({
      statuses: [201, 202, 409, 403],
      alone: "refused",
      notes: ["a", "b", "c"],
    });
  },
);
