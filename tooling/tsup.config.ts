import { existsSync, readFileSync } from "node:fs";
import { defineConfig } from "tsup";

const manifest = JSON.parse(readFileSync("package.json", "utf8")) as { exports: Record<string, unknown> };

// One entry per export of the package being built: "." is src/index.ts, and "./pg" is the first of these that exists.
const sourcesOf = (name: string) => [
  `src/${name}.ts`,
  `src/${name}/index.ts`,
  `src/adapters/${name}.ts`,
  `src/adapters/${name}/index.ts`,
];

const entry: Record<string, string> = {};
for (const subpath of Object.keys(manifest.exports)) {
  if (subpath === "./package.json") continue;
  const name = subpath === "." ? "index" : subpath.slice(2);
  const source = sourcesOf(name).find((path) => existsSync(path));
  if (!source) throw new Error(`The export ${subpath} needs one of ${sourcesOf(name).join(", ")}`);
  entry[name] = source;
}

export default defineConfig({
  entry,
  format: ["esm", "cjs"],
  target: "es2022",
  platform: "neutral",
  dts: true,
  sourcemap: true,
  clean: true,
  // Entry points share their classes through chunks. Rollup's pass keeps the CJS chunks as readable as the ESM ones.
  splitting: true,
  treeshake: true,
});
