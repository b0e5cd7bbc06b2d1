// Holds the promise that installing one package brings core and nothing else. Usage: node check-dependencies.js [packages folder]
import fs from "node:fs";
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import { codeFilesIn, importsOf, shownFrom } from "./imports.js";

/** @typedef {{ folder: string, manifest: ReturnType<typeof JSON.parse> }} Package */

const core = "@mon/core";
const umbrella = "mon";
const dependencyFields = ["dependencies", "optionalDependencies", "peerDependencies", "devDependencies"];

/** @type {(name: string) => string[]} */
const allowedAtRunTime = (name) => ({ [core]: [], "@mon/eslint-plugin": ["eslint", "typescript"] })[name] ?? [core];
/** @type {(folder: string, file: string) => boolean} */
const isWithin = (folder, file) => `${file}${path.sep}`.startsWith(`${folder}${path.sep}`);
/** @param {string} specifier */
const packageNameOf = (specifier) => /^(@[^/]+\/)?[^/@]*/.exec(specifier)?.[0] ?? specifier;

// What is not shipped: tests, their helpers in a `testing` folder, and everything outside `src`.
/** @type {(subject: Package, file: string) => boolean} */
function isShipped({ folder }, file) {
  return isWithin(path.join(folder, "src"), file) && !/\.test(-d)?\.|[\\/]testing[\\/]/.test(path.relative(folder, file));
}

/** @type {(root: string) => Package[]} */
function readPackages(root) {
  return fs
    .readdirSync(root)
    .map((name) => path.join(root, name))
    .filter((folder) => fs.existsSync(path.join(folder, "package.json")))
    .map((folder) => ({ folder, manifest: JSON.parse(fs.readFileSync(path.join(folder, "package.json"), "utf8")) }));
}

// Core may be named, but not reached into by a path.
/** @type {(specifier: string, from: string, others: Package[]) => string | undefined} */
function siblingAt(specifier, from, others) {
  if (specifier.startsWith("."))
    return others.find(({ folder }) => isWithin(folder, path.resolve(from, specifier)))?.manifest.name;
  const name = packageNameOf(specifier);
  return name === umbrella || (name !== core && others.some(({ manifest }) => manifest.name === name)) ? name : undefined;
}

/** @type {(subject: Package, others: Package[]) => Generator<string>} */
function* manifestProblems({ folder, manifest }, others) {
  for (const field of dependencyFields) {
    for (const [name, range] of Object.entries(manifest[field] ?? {})) {
      const aliased = range.replace(/^(workspace|npm|link|file):/, "");
      const sibling = siblingAt(name, folder, others) ?? siblingAt(aliased, folder, others);
      const isOptionalPeer = field === "peerDependencies" && manifest.peerDependenciesMeta?.[name]?.optional;
      const isAllowed = field === "devDependencies" || isOptionalPeer || allowedAtRunTime(manifest.name).includes(name);
      if (sibling) yield `${field} has the sibling ${sibling}`;
      else if (!isAllowed) yield `${field} has ${name}, which users would have to install`;
    }
  }
}

/** @type {(subject: Package, file: string, others: Package[]) => Generator<string>} */
function* importProblems(subject, file, others) {
  const from = path.dirname(file);
  for (const { specifier, erased } of importsOf(file)) {
    const sibling = siblingAt(specifier, from, others);
    const target = path.resolve(from, specifier);
    const isAllowed = specifier.startsWith(".")
      ? isShipped(subject, target) || target === path.join(subject.folder, "package.json")
      : allowedAtRunTime(subject.manifest.name).includes(packageNameOf(specifier));
    if (sibling) yield `imports the sibling ${sibling} as "${specifier}"`;
    else if (!isAllowed && !erased && isShipped(subject, file)) yield `loads "${specifier}" at run time`;
  }
}

/** @type {(root: string) => Generator<[file: string, problem: string]>} */
function* problemsIn(root) {
  const packages = readPackages(root);
  const scripts = packages.find(({ manifest }) => manifest.name === core)?.manifest.scripts;
  for (const subject of packages) {
    const others = packages.filter((other) => other !== subject);
    const manifestFile = path.join(subject.folder, "package.json");
    if (!isDeepStrictEqual(subject.manifest.scripts, scripts)) yield [manifestFile, `its scripts differ from those of ${core}`];
    for (const problem of manifestProblems(subject, others)) yield [manifestFile, problem];
    for (const file of codeFilesIn(subject.folder))
      for (const problem of importProblems(subject, file, others)) yield [file, problem];
  }
}

const root = path.resolve(process.argv[2] ?? path.join(import.meta.dirname, "../packages"));
for (const [file, problem] of problemsIn(root)) {
  console.error(`${shownFrom(path.dirname(root), file)}: ${problem}`);
  process.exitCode = 1;
}
