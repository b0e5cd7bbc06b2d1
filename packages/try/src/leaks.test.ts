import { getEventListeners } from "node:events";
import { error, ok } from "@mon/core";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { AsyncTry } from "./index.js";
import { boom, never, reason, turn } from "./testing/fixtures.js";

// The smallest object kept for each of 100,000 runs would take more.
const slack = 1_500_000;
const warned = vi.fn();
let controller, timersBefore;

const timers = () => process.getActiveResourcesInfo().filter((kind) => kind === "Timeout").length;

function heap() {
  gc();
  return process.memoryUsage().heapUsed;
}

beforeEach(async () => {
  controller = new AbortController();
  process.on("warning", warned);
  await turn();
  timersBefore = timers();
});

afterEach(async () => {
  expect(getEventListeners(controller.signal, "abort")).toEqual([]);
  await turn();
  process.off("warning", warned);
  // The runner has a few timers of its own.
  expect(timers() - timersBefore).toBeLessThan(5);
  expect(warned).not.toHaveBeenCalled();
});

it("keeps nothing of 100,000 executions in turn on one signal", async () => {
  const recipe = AsyncTry.all([AsyncTry.of(async () => 1).timeout(600_000)]).retry();
  const before = heap();
  let sum = 0;
  for (let run = 0; run < 100_000; run++) sum += (await recipe.execute(controller)).value[0];
  expect(sum).toBe(100_000);
  expect(heap() - before).toBeLessThan(slack);
});

it("shares one listener among 100,000 executions at once, and aborts them all", async () => {
  const recipe = AsyncTry.of(never);
  const results = Array.from({ length: 100_000 }, () => recipe.execute(controller));
  expect(getEventListeners(controller.signal, "abort")).toHaveLength(1);
  controller.abort(reason);
  expect((await Promise.all(results)).every((result) => result.error === reason)).toBe(true);
});

it("does not grow during 100,000 retries with no delay", async () => {
  let attempt = 0;
  const before = heap();
  const once = AsyncTry.from(async () => (++attempt < 100_000 ? error(boom) : ok(heap() - before)));
  const result = await once.timeout(600_000).retry({ attempts: Infinity, delay: 0 }).execute(controller);
  expect(result.value).toBeLessThan(slack);
});

it("does not grow during a long loop through flatMap", async () => {
  const before = heap();
  const loop = (n) => (n ? AsyncTry.all([ok(n - 1)]).flatMap(([next]) => loop(next)) : ok(heap() - before));
  expect((await loop(100_000).execute(controller)).value).toBeLessThan(slack);
});

it.each([Infinity, 8])("holds little more than the values of all over a million recipes, %d at a time", async (concurrency) => {
  const million = 1_000_000;
  let [started, during] = [0, 0];
  const one = AsyncTry.of(async () => {
    if (++started === million) during = heap();
    return started;
  });
  const recipe = AsyncTry.all(Array(million).fill(one), { concurrency });
  const before = heap();
  const { value } = await recipe.execute(controller);
  expect(heap() - before).toBeLessThan(8 * million + slack);
  expect(during - before).toBeLessThan(32 * million);
  expect(value.length === million && value.every((n, index) => n === index + 1)).toBe(true);
});
