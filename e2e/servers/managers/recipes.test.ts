import fs from "node:fs";
import { expect, it } from "vitest";

const recipes = new URL("recipes/", import.meta.url);
const page = fs.readFileSync(new URL("../../../docs/drivers.md", import.meta.url), "utf8");

it.each(fs.readdirSync(recipes))("the page on drivers shows %s as it is tested", (name) => {
  expect(page).toContain(`\`\`\`ts\n${fs.readFileSync(new URL(name, recipes), "utf8")}\`\`\``);
});
