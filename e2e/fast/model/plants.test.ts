import { describe, expect, it } from "vitest";
import { schedules } from "./explore.js";
import { inMemory } from "./memory.js";
import { loadPlanted, plants } from "./plants.js";
import { askedSchedules, firstSeed } from "./settings.js";

// The plants quote the engine's code, and some take long to find, so they run only when asked for.
describe.runIf(process.env.MODEL_PLANTS)("the model catches a planted fault", { timeout: 600_000 }, () => {
  it.for(plants)("%s: %s", async (plant) => {
    const copies = await loadPlanted(plant);
    let count = 0;
    for await (const { world } of schedules(copies, inMemory(copies.esm), firstSeed, askedSchedules ?? 20_000)) {
      count++;
      if (world.violations.some(({ check }) => check === plant[0])) return console.log(`Caught by schedule ${count}`);
    }
    expect.fail(`None of ${count} schedules caught it`);
  });
});
