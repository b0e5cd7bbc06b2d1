// Runs one contender on one work, in a process of its own, so that no other library shapes what the compiler learns.
import { serve } from "../processes.js";
import { shuffled } from "./fixtures.js";

const warmUpTime = 150;
const batchTime = 25;
const batches = 5;

function passOf(operation, inputs) {
  let checksum = 0;
  for (let index = 0; index < inputs.length; index++) checksum = (Math.imul(checksum, 31) + operation(inputs[index])) | 0;
  return checksum;
}

async function asyncPassOf(operation, inputs) {
  let checksum = 0;
  for (let index = 0; index < inputs.length; index++) checksum = (Math.imul(checksum, 31) + (await operation(inputs[index]))) | 0;
  return checksum;
}

function cpuTime() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1_000;
}

/** Gives the checksum of a pass and, unless `check` is set, the nanoseconds for one input: the median of several batches. */
async function run(operation, inputs, { check, cpu, slowdown = 1 }) {
  const checksum = await asyncPassOf(operation, inputs);
  if (check) return { checksum };

  const pass = (await isAsync(operation, inputs)) ? asyncPassOf : passOf;
  const now = cpu ? cpuTime : () => performance.now();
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
  const median = times.sort((a, b) => a - b)[(batches - 1) / 2];
  return { checksum, nanoseconds: (median * 1e6) / passes / inputs.length };
}

// It runs a whole pass, as only that leaves a database as it was.
async function isAsync(operation, inputs) {
  let outcome;
  for (const input of inputs) await (outcome = operation(input));
  return typeof outcome !== "number";
}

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

await serve(async (job) => {
  if (job.server) return runOnServer(job);
  const { [job.entry]: operation } = await import(`../libraries/${job.library}.js`);
  return run(operation, shuffled(job.inputs), job);
});
