import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { defineConfig, type Options } from "tsup";

export type Entry = [name: string, source: string];

const sourcesOf = (name: string) => [
  `src/${name}.ts`,
  `src/${name}/index.ts`,
  `src/adapters/${name}.ts`,
  `src/adapters/${name}/index.ts`,
];

/** One entry per export of a package: "." is src/index.ts, and "./pg" is the first of `sourcesOf("pg")` that exists. */
export function entriesOf(folder: string): Entry[] {
  const manifest = JSON.parse(readFileSync(`${folder}/package.json`, "utf8")) as { exports: Record<string, unknown> };
  return Object.keys(manifest.exports)
    .filter((subpath) => subpath !== "./package.json")
    .map((subpath) => {
      const name = subpath === "." ? "index" : subpath.slice(2);
      const source = sourcesOf(name).find((path) => existsSync(`${folder}/${path}`));
      if (!source) throw new Error(`The export ${subpath} needs one of ${sourcesOf(name).join(", ")}`);
      return [name, `${folder}/${source}`];
    });
}

/**
 * Gives each entry a stand-in that re-exports it, all in one folder. tsup's declaration build makes a whole TypeScript program
 * for each folder that has an entry, which took most of the time of a build with many.
 */
function inOneFolder(entries: Entry[]): Entry[] {
  mkdirSync(".turbo/entries", { recursive: true });
  return entries.map(([name, source]) => {
    const file = `.turbo/entries/${name.replaceAll("/", "-")}.ts`;
    const names = /\b(as|export) default\b/.test(readFileSync(source, "utf8")) ? ["*", "{ default }"] : ["*"];
    writeFileSync(file, names.map((what) => `export ${what} from "../../${source.replace(/ts$/, "js")}";\n`).join(""));
    return [name, file];
  });
}

const options: Options = {
  format: ["esm", "cjs"],
  target: "es2022",
  platform: "neutral",
  sourcemap: true,
  clean: true,
  // Entry points share their classes through chunks. Rollup's pass keeps the CJS chunks as readable as the ESM ones.
  splitting: true,
  treeshake: true,
};

/** The settings that build these entries, whose sources are given from the working folder. */
export const buildOf = (entries: Entry[]): Options => ({
  ...options,
  entry: Object.fromEntries(entries),
  dts: { entry: Object.fromEntries(inOneFolder(entries)) },
});

export default defineConfig(() => buildOf(entriesOf(".")));
