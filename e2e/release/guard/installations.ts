import fs from "node:fs";
import path from "node:path";
import { type Package, packagesIn } from "../../support/packages.js";
import { newApp, writeFiles } from "../scratch/files.js";
import { attempt, type Environment, quoted } from "../scratch/shell.js";

/** The folders of three applications. Each has a `mon.js`, whose default export holds every name of the first release. */
export interface Installations {
  /** The first release's packages, on its core. */
  readonly first: string;
  /** The packages of this checkout, as they were last built. */
  readonly today: string;
  /** The first release's packages on today's core: the very copy that `today` has, as when npm finds that one serves both. */
  readonly upgraded: string;
}

/** Puts built packages into an application's `node_modules`. */
export function copyPackages(app: string, packages: Package[]): void {
  for (const { name, folder } of packages) {
    for (const part of ["package.json", "dist"]) {
      fs.cpSync(path.join(folder, part), path.join(app, "node_modules", name, part), { recursive: true });
    }
  }
}

/** Installs the built packages of two checkouts under `folder`. */
export function install(folder: string, released: string, checkout: string): Installations {
  const old = packagesIn(released);
  const specifiers = old
    .filter(({ shortName }) => !["core", "eslint-plugin"].includes(shortName))
    .flatMap(({ entryPoints }) => entryPoints);
  const imports = specifiers.map((specifier) => `...(await import("${specifier}"))`);
  const app = (name: string, packages: Package[]) => {
    copyPackages(newApp(path.join(folder, name)), packages);
    return writeFiles(path.join(folder, name), { "mon.js": `export default { ${imports.join(", ")} };` });
  };
  return {
    first: app("first", old),
    today: app("today", packagesIn(checkout)),
    upgraded: app(
      "today/upgraded",
      old.filter(({ shortName }) => shortName !== "core"),
    ),
  };
}

/** The files of `scenarios/` that need neither a server nor a process to themselves. */
export const inMemory = ["values", "recipes", "transactions", "locks"];

/** Every way in which one installation can be around another. */
export const pairs = (["first", "today", "upgraded"] as const).flatMap((outer, _, all) =>
  all.filter((inner) => inner !== outer).map((inner) => ({ outer, inner })),
);

/** Plays scenarios between two applications, and gives what went wrong. */
export async function failuresOf(outer: string, inner: string, args: string[], environment?: Environment): Promise<string> {
  const command = ["node", "play.js", outer, inner, ...args].map(quoted).join(" ");
  const { passed, stdout, stderr } = await attempt(import.meta.dirname, command, environment);
  return passed && stdout.startsWith("passed: ") ? stderr : stderr || "No scenario ran";
}
