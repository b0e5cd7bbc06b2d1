// Runs one contender on one work, in a process of its own, so that no other library shapes what the compiler learns.
import { serve } from "../processes.js";
import { shuffled } from "./fixtures.js";

/** @typedef {(input: number) => number | Promise<number>} Operation */
/** @typedef {{ library: string, entry: string, inputs: number, server?: boolean, sqlite?: boolean, url: string }} Subject */
/** @typedef {Subject & { check: boolean, cpu: boolean, slowdown?: number }} Job */

const warmUpTime = 150;
const batchTime = 25;
const batches = 5;

/**
 * @param {Operation} operation
 * @param {number[]} inputs
 */
function passOf(operation, inputs) {
  let checksum = 0;
  for (let index = 0; index < inputs.length; index++) {
    // The index is inside the array, and `isAsync` has seen that the operation gives a number.
    const output = /** @type {number} */ (operation(/** @type {number} */ (inputs[index])));
    checksum = (Math.imul(checksum, 31) + output) | 0;
  }
  return checksum;
}

/**
 * @param {Operation} operation
 * @param {number[]} inputs
 */
async function asyncPassOf(operation, inputs) {
  let checksum = 0;
  for (let index = 0; index < inputs.length; index++) {
    // The index is inside the array.
    const output = await operation(/** @type {number} */ (inputs[index]));
    checksum = (Math.imul(checksum, 31) + output) | 0;
  }
  return checksum;
}

function cpuTime() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1_000;
}

/**
 * Gives the checksum of a pass and, unless `check` is set, the nanoseconds for one input: the median of several batches.
 *
 * @param {Operation} operation
 * @param {number[]} inputs
 * @param {Job} job
 */
async function run(operation, inputs, { check, cpu, slowdown = 1 }) {
  const checksum = await asyncPassOf(operation, inputs);
  if (check) return { checksum };

  const pass = (await isAsync(operation, inputs)) ? asyncPassOf : passOf;
  const now = cpu ? cpuTime : () => performance.now();
  /** @param {number} passes */
  const time = async (passes) => {
    const start = now();
    for (let done = 0; done < passes; done++) {
      const outcome = pass(operation, inputs);
      const got = pass === passOf ? outcome : await outcome;
      if (got !== checksum) throw new Error(`The checksum changed from ${checksum} to ${got}`);
    }
    return now() - start;
  };

  let passes = 1;
  // On a busy machine the clock alone would end the warm-up before the compiler has had its turn.
  const [clockStart, cpuStart] = [performance.now(), cpuTime()];
  while (Math.min(performance.now() - clockStart, cpuTime() - cpuStart) < warmUpTime * slowdown) {
    const scale = (batchTime * slowdown) / (await time(passes));
    passes = Math.ceil(passes * Math.min(scale, 4));
  }
  const times = [];
  while (times.length < batches) times.push(await time(passes));
  const median = times.sort((a, b) => a - b)[(batches - 1) / 2] ?? NaN;
  return { checksum, nanoseconds: (median * 1e6) / passes / inputs.length };
}

// It runs a whole pass, as only that leaves a database as it was.
/**
 * @param {Operation} operation
 * @param {number[]} inputs
 */
async function isAsync(operation, inputs) {
  let outcome;
  for (const input of inputs) await (outcome = operation(input));
  return typeof outcome !== "number";
}

/** @param {Job} job */
async function runOnServer(job) {
  const { accounts, resetTables, startCounter } = await import("./postgres.js");
  const { [job.entry]: connect } = await import(`../libraries/postgres/${job.library}.js`);
  const inputs = shuffled(accounts);
  const serverVersion = await resetTables(job.url);
  if (!job.check) return run(connect(job.url), inputs, job);

  const counter = await startCounter(job.url);
  const operation = connect(counter.url);
  // The first pass also connects.
  await run(operation, inputs, job);
  const before = counter.roundTrips();
  const { checksum } = await run(operation, inputs, job);
  return { checksum, serverVersion, roundTrips: (counter.roundTrips() - before) / inputs.length };
}

/** @param {Job} job */
async function runOnSqlite(job) {
  const { accounts, committedBalances, openDatabase } = await import("./sqlite.js");
  const { [job.entry]: connect } = await import(`../libraries/sqlite/${job.library}.js`);
  const [database, inputs] = [openDatabase(), shuffled(accounts)];
  const operation = connect(database);
  // An update's answer is the same whether it commits or not, so the balances after one pass are part of the checksum.
  await asyncPassOf(operation, inputs);
  const balances = committedBalances(database);
  const found = await run(operation, inputs, job);
  return { ...found, checksum: found.checksum ^ balances };
}

await serve(async (/** @type {Job} */ job) => {
  if (job.server) return runOnServer(job);
  if (job.sqlite) return runOnSqlite(job);
  const { [job.entry]: operation } = await import(`../libraries/${job.library}.js`);
  return run(operation, shuffled(job.inputs), job);
});
