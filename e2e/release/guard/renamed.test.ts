// The guard's own test: a change that today's packages would never notice among themselves must fail beside the first release.
import fs from "node:fs";
import path from "node:path";
import { transformSync } from "esbuild";
import { expect, inject, it } from "vitest";
import { filesIn, read } from "../scratch/files.js";
import { failuresOf } from "./installations.js";

const { first, today } = inject("installations");
const scenarios = ["--bail", "transactions", "locks", "recipes"];

/** Makes a copy of today's application in which every property of a name has another. */
function renaming(member: string): string {
  const app = `${today}-${member}`;
  for (const part of ["package.json", "mon.js", "node_modules"])
    fs.cpSync(path.join(today, part), path.join(app, part), { recursive: true });
  const options = { mangleProps: new RegExp(`^${member}$`), mangleQuoted: true, mangleCache: { [member]: "renamed" } };
  for (const file of filesIn(app).filter((name) => name.endsWith(".js"))) {
    const code = read(app, file);
    if (code.includes(member)) fs.writeFileSync(path.join(app, file), transformSync(code, options).code);
  }
  return app;
}

it.each([
  ["Run", "steps"],
  ["Scope", "onAbort"],
  ["Level", "doom"],
  ["Attempt", "savepoints"],
  ["Hold", "leave"],
  ["Job", "settings"],
  ["Queue", "give"],
  ["Pending", "remove"],
  ["Frame", "level"],
  ["Leases", "hold"],
  ["Slot", "turns"],
])("the guard fails if %s's `%s` is renamed", async (_, member) => {
  const renamed = renaming(member);

  expect(await failuresOf(renamed, renamed, scenarios), "beside itself").toBe("");
  expect((await failuresOf(renamed, first, scenarios)) || (await failuresOf(first, renamed, scenarios))).toMatch(/^failed: /m);
});
