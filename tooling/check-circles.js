// Fails if files import each other in a circle, even for types alone. Usage: node check-circles.js [folder]
import path from "node:path";
import { codeFilesIn, importsOf, shownFrom } from "./imports.js";

const root = path.resolve(process.argv[2] ?? path.join(import.meta.dirname, ".."));
const files = new Set(codeFilesIn(root));

/** @param {string} file */
function filesImportedBy(file) {
  const targets = importsOf(file)
    .filter(({ specifier }) => specifier.startsWith("."))
    .map(({ specifier }) => path.resolve(path.dirname(file), specifier))
    // TypeScript is imported by the name of the JavaScript that it becomes.
    .flatMap((target) => [target.replace(/js(x?)$/, "ts$1"), target].find((candidate) => files.has(candidate)) ?? []);
  return new Set(targets);
}

/** @type {Set<string>} */
const finished = new Set();

/**
 * Gives a circle for each import that leads back to one of `importers`, the files by which this one was reached.
 *
 * @param {string} file
 * @param {string[]} importers
 * @returns {string[][]}
 */
function circlesFrom(file, importers) {
  if (importers.includes(file)) return [[...importers.slice(importers.indexOf(file)), file]];
  if (finished.has(file)) return [];
  const circles = [...filesImportedBy(file)].flatMap((target) => circlesFrom(target, [...importers, file]));
  finished.add(file);
  return circles;
}

for (const circle of [...files].sort().flatMap((file) => circlesFrom(file, []))) {
  console.error(`An import circle: ${circle.map((file) => shownFrom(root, file)).join(" -> ")}`);
  process.exitCode = 1;
}
