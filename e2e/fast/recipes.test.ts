import fs from "node:fs";
import { expect, it } from "vitest";

const read = (file) => fs.readFileSync(new URL(file, import.meta.url), "utf8");
const filesIn = (folder) => fs.readdirSync(new URL(folder, import.meta.url)).map((name) => `${folder}/${name}`);

// A recipe for a large ORM is fenced as `mts`, as the check of the manual compiles `ts` blocks without those installed.
const blocksOf = (page) => [...read(`../../docs/${page}`).matchAll(/^```m?ts\n(.*?)^```$/gms)].map(([, code]) => code);

it.each([...filesIn("../servers/orms/recipes"), ...filesIn("../servers/managers/recipes")])(
  "the page on drivers shows %s as it is tested",
  (file) => expect(blocksOf("drivers.md")).toContain(read(file)),
);
