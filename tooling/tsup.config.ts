import { existsSync, readFileSync } from "node:fs";
import { defineConfig, type Options } from "tsup";

const sourcesOf = (name: string) => [
  `src/${name}.ts`,
  `src/${name}/index.ts`,
  `src/adapters/${name}.ts`,
  `src/adapters/${name}/index.ts`,
];

/** One entry per export of a package: "." is src/index.ts, and "./pg" is the first of `sourcesOf("pg")` that exists. */
export function entriesOf(folder: string): [name: string, source: string][] {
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

export const options: Options = {
  format: ["esm", "cjs"],
  target: "es2022",
  platform: "neutral",
  dts: true,
  sourcemap: true,
  clean: true,
  // Entry points share their classes through chunks. Rollup's pass keeps the CJS chunks as readable as the ESM ones.
  splitting: true,
  treeshake: true,
};

export default defineConfig(() => ({ ...options, entry: Object.fromEntries(entriesOf(".")) }));
