import { expect, it } from "vitest";
import { loadCopies } from "./copies.js";
import { report, schedules } from "./explore.js";
import { inMemory } from "./memory.js";
import { askedSchedules, firstSeed } from "./settings.js";

const copies = await loadCopies(import.meta.url);
const count = askedSchedules ?? 1_800;

it(`keeps its promises in ${count} schedules`, { timeout: 120_000 + count * 50 }, async () => {
  for await (const run of schedules(copies, inMemory(copies.esm), firstSeed, count)) {
    if (run.world.violations.length > 0) expect.fail(report(run));
  }
});
