import fs from "node:fs";
import { expect, it } from "vitest";

const recipes = new URL("recipes/", import.meta.url);
const page = fs.readFileSync(new URL("../../../docs/drivers.md", import.meta.url), "utf8");

// A recipe for a large ORM is fenced as `mts`, as the check of the manual compiles `ts` blocks without those installed.
const blocks = [...page.matchAll(/^```m?ts\n(.*?)^```$/gms)].map(([, code]) => code);

it.each(fs.readdirSync(recipes))("the page on drivers shows %s as it is tested", (name) => {
  expect(blocks).toContain(fs.readFileSync(new URL(name, recipes), "utf8"));
});
