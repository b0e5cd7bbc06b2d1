import { existsSync, readdirSync } from "node:fs";
import { defineConfig } from "tsup";
import { buildOf, entriesOf, type Entry } from "../tsup.config.js";

// npm cannot install a subfolder of a git repository, so the root package holds every entry point: `mon/x/y` is dist/x/y/index.js.
// They are built together, and so share one core.
const entries = readdirSync("packages")
  .filter((folder) => existsSync(`packages/${folder}/package.json`))
  .flatMap((folder) =>
    entriesOf(`packages/${folder}`).map(([name, source]): Entry => [
      name === "index" ? `${folder}/index` : `${folder}/${name}/index`,
      source,
    ]),
  );

export default defineConfig({
  ...buildOf(entries),
  tsconfig: "tooling/umbrella/tsconfig.json",
  silent: true,
});
