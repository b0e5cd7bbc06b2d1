import { expect, it } from "vitest";
import { schedules } from "./explore.js";
import { inMemory } from "./memory.js";
import { loadPlanted, plants } from "./plants.js";
import { askedSchedules, firstSeed } from "./settings.js";

it.for(plants)("%s: catches that %s", async (plant) => {
  const copies = await loadPlanted(plant);
  let count = 0;
  for await (const { world } of schedules(copies, inMemory(copies.esm), firstSeed, askedSchedules ?? 20_000)) {
    count++;
    if (world.violations.some(({ check }) => check === plant[0])) return console.log(`Caught by schedule ${count}`);
  }
  expect.fail(`None of ${count} schedules caught it`);
});
