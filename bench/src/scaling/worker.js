import { error, ok } from "@mon/result";
import { serve } from "../processes.js";
import { cases } from "./cases.js";
import { readers } from "./sources.js";

function heapUsed() {
  if (!globalThis.gc) throw new Error("Memory is measured under --expose-gc");
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

/**
 * Gives the bytes that a case holds once built, and the milliseconds to build and run it.
 *
 * @param {{ name: keyof typeof cases, size: number }} job
 */
async function measureCase({ name, size }) {
  const build = cases[name];
  // Otherwise compiling would weigh on the smaller size, and flatter the growth.
  for (let warmUps = 0; warmUps < 20; warmUps++) await build(1_000)();

  const before = heapUsed();
  const buildStart = performance.now();
  const run = build(size);
  const buildTime = performance.now() - buildStart;
  const bytes = heapUsed() - before;
  const runStart = performance.now();
  const counted = await run();
  if (counted !== size) throw new Error(`Counted ${counted} of ${size}`);
  return { bytes, milliseconds: buildTime + performance.now() - runStart };
}

/** @param {(value: number) => unknown} make */
function bytesEach(make) {
  const values = new Array(1_000_000).fill(null);
  const before = heapUsed();
  for (let index = 0; index < values.length; index++) values[index] = make(index);
  return Math.round((heapUsed() - before) / values.length);
}

const measureResults = () => ({ ok: bytesEach(ok), error: bytesEach(error), plain: bytesEach((value) => ({ ok: true, value })) });

/**
 * Gives the most bytes that a reader holds on its way through a source, of twenty samples.
 *
 * @param {{ name: keyof typeof readers, size: number }} job
 */
async function measureSource({ name, size }) {
  const before = heapUsed();
  let most = before;
  async function* items() {
    for (let n = 1; n <= size; n++) {
      if (n % (size / 20) === 0) most = Math.max(most, heapUsed());
      yield n;
    }
  }
  const counted = await readers[name](items);
  if (counted !== size) throw new Error(`Counted ${counted} of ${size}`);
  return most - before;
}

/** @typedef {{ case?: Parameters<typeof measureCase>[0], source?: Parameters<typeof measureSource>[0] }} Job */

await serve((/** @type {Job} */ job) => {
  if (job.case) return measureCase(job.case);
  return job.source ? measureSource(job.source) : measureResults();
});
