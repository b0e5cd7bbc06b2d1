import path from "node:path";
import { expect } from "vitest";
import { compile, type Project } from "../scratch/compile.js";
import { fixtures, lend, writeFiles } from "../scratch/files.js";
import { run } from "../scratch/shell.js";

/**
 * Checks that two copies of mon agree in types and at run time, each way round: those of two applications, or, given one twice,
 * its ESM and its CJS.
 */
export async function expectCopiesToAgree(first: string, second: string, prefix?: string, compiler?: Project["compiler"]) {
  const { "main.ts": main = "", "mon.ts": mon = "" } = fixtures("publishing/fixtures", prefix);
  const folder = path.join(first, "copies");
  const other = first === second ? "second.cts" : "second.mts";
  writeFiles(folder, { "first.mts": mon });
  writeFiles(path.join(second, "copies"), { [other]: mon });
  const one = "./first.mjs";
  const two = path.join("..", path.relative(first, second), "copies", other.replace(/ts$/, "js"));
  writeFiles(folder, {
    "forwards.mts": main.replace("./outer.js", one).replace("./inner.js", two),
    "backwards.mts": main.replace("./outer.js", two).replace("./inner.js", one),
  });
  lend(folder, ["@types/node"]);

  // Each file is emitted beside its source, from where it finds its own copy.
  const options = { types: ["node"], skipLibCheck: true, declaration: false, outDir: undefined, rootDir: path.dirname(first) };
  expect(await compile(folder, { compiler, include: ["forwards.mts", "backwards.mts"], options })).toBe("");
  expect(await run(folder, "node forwards.mjs && node backwards.mjs")).toBe("agreed\nagreed");
}
