import fs from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";

const packages = path.join(import.meta.dirname, "../../../packages");

// Each program exports what it makes, so that the bundler has to keep it.
const programs = [
  { title: "All of core's main entry", budget: 3_500, source: `export * from "@mon/core";` },
  {
    title: "Named ok and error, with map, flatMap and match",
    budget: 2_800,
    source: `import { error, ok } from "@mon/result";
      export default (n) => ok(n).map((n) => n + 1).flatMap((n) => (n > 1 ? ok(n) : error("low"))).match(String, String);`,
    peer: "neverthrow",
    peerSource: `import { err, ok } from "neverthrow";
      export default (n) => ok(n).map((n) => n + 1).andThen((n) => (n > 1 ? ok(n) : err("low"))).match(String, String);`,
  },
  {
    title: "Named maybe, with map and orElse",
    budget: 1_600,
    source: `import { maybe } from "@mon/maybe";
      export default (n) => maybe(n).map((n) => n + 1).orElse(0);`,
    peer: "true-myth",
    peerSource: `import { of } from "true-myth/maybe";
      export default (n) => of(n).map((n) => n + 1).unwrapOr(0);`,
  },
  {
    title: "AsyncTry with timeout and retry",
    budget: 9_500,
    source: `import { AsyncTry } from "@mon/try";
      export default (url) => AsyncTry.of(({ signal }) => fetch(url, { signal })).timeout(1000).retry({ attempts: 3 }).execute();`,
    peer: "effect",
    peerSource: `import { retry, runPromiseExit, timeout, tryPromise } from "effect/Effect";
      export default (url) => runPromiseExit(retry(timeout(tryPromise((signal) => fetch(url, { signal })), 1000), { times: 2 }));`,
  },
];

/**
 * Gives the bytes of a program once bundled for a browser, minified and gzipped.
 *
 * @param {string} contents
 */
async function bytesOf(contents, resolveDir = import.meta.dirname) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir },
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2022",
    legalComments: "none",
    logLevel: "error",
    write: false,
  });
  return gzipSync(Buffer.concat(outputFiles.map((file) => file.contents)), { level: 9 }).length;
}

/** Measures the programs that have a budget, each beside the same program on a peer. */
export function measurePrograms() {
  return Promise.all(
    programs.map(async ({ title, budget, source, peer, peerSource }) => {
      const bytes = await bytesOf(source);
      return { title, budget, bytes, met: bytes <= budget, peer, peerBytes: peerSource ? await bytesOf(peerSource) : undefined };
    }),
  );
}

/** Measures all that each entry point exports, together with what it needs of core. */
export function measureEntries() {
  const entries = fs
    .readdirSync(packages)
    .map((name) => path.join(packages, name))
    .filter((folder) => fs.existsSync(path.join(folder, "package.json")) && !folder.endsWith("eslint-plugin"))
    .flatMap((folder) => {
      const { name, exports } = JSON.parse(fs.readFileSync(path.join(folder, "package.json"), "utf8"));
      const subpaths = Object.keys(exports).filter((subpath) => subpath !== "./package.json");
      return subpaths.map((subpath) => ({ folder, entry: path.posix.join(name, subpath) }));
    });
  return Promise.all(
    entries.map(async ({ folder, entry }) => ({ entry, bytes: await bytesOf(`export * from "${entry}";`, folder) })),
  );
}
