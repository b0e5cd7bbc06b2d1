import { readFileSync } from "node:fs";

const heading = "| The callback of | A value | A promise | A Result | A recipe | A generator |";

/** Reads the table in the manual: for each callback that it names, the words in that row. */
export function readTable() {
  const lines = readFileSync(new URL("../../../docs/choosing.md", import.meta.url), "utf8").split(/\r?\n/);
  const start = lines.indexOf(heading);
  if (start < 0) throw new Error(`docs/choosing.md has no table that begins ${heading}`);

  return lines.slice(start + 2, lines.indexOf("", start)).flatMap((line) => {
    const [, callbacks, value, promise, result, recipe, generator] = line.split("|").map((cell) => cell.trim());
    return callbacks.split("<br>").flatMap((group) => {
      const [type, names] = group.replaceAll(/[*`]/g, "").split(": ");
      return names.split(", ").map((name) => ({ type, name, cells: { value, promise, result, recipe, generator } }));
    });
  });
}
