// Makes the schedules of a seed, runs them, and describes those that break a promise.
import type { Copies } from "./copies.js";
import type { Backend } from "./database.js";
import type { Fault, Point } from "./faults.js";
import { generate } from "./generate.js";
import { print } from "./program.js";
import { Random } from "./random.js";
import { runSchedule } from "./run.js";
import type { World } from "./world.js";

export interface Run {
  readonly seed: number;
  readonly faults: readonly Fault[];
  readonly world: World;
}

/** One program in this many gets every fault at every point. */
const sweepEvery = 40;
/** Every program gets this many series of faults, drawn at random. */
const series = 3;
const longestSeries = 3;

function randomFault(random: Random, points: readonly Point[], from: number): Fault | undefined {
  const choices = points.flatMap(({ kinds }, at) => (at < from ? [] : kinds.map((kind) => ({ at, kind }))));
  if (choices.length === 0) return undefined;
  // Drawing the kind first gives the rare ones their share.
  const kind = random.pick([...new Set(choices.map((choice) => choice.kind))]);
  return { ...random.pick(choices.filter((choice) => choice.kind === kind)), lag: random.pick([0, 0, 1, 2, 3, 5, 8, 13]) };
}

/** Runs the program of a seed with no fault, and then with faults at the points that it passed. */
export async function* explore(copies: Copies, backend: Backend, seed: number): AsyncGenerator<Run> {
  const program = generate(seed);
  const random = new Random(-seed);
  const run = async (faults: Fault[]) => ({ seed, faults, world: await runSchedule(copies, backend, program, faults) });
  const clean = await run([]);
  yield clean;

  if (seed % sweepEvery === 0) {
    for (const [at, { kinds }] of clean.world.injector.points.entries()) {
      for (const kind of kinds) yield await run([{ at, kind, lag: 0 }]);
    }
  }
  for (let count = 0; count < series; count++) {
    // Each fault comes after the one before, on the path that this opened: a rollback, a retry or a clean-up.
    for (let last = clean; last.faults.length < longestSeries; yield last) {
      const fault = randomFault(random, last.world.injector.points, (last.faults.at(-1)?.at ?? -1) + 1);
      if (!fault) break;
      last = await run([...last.faults, fault]);
    }
  }
}

/** Gives the runs of the seeds from `first` on, until there have been `count`. */
export async function* schedules(copies: Copies, backend: Backend, first: number, count: number): AsyncGenerator<Run> {
  let left = count;
  for (let seed = first; ; seed++) {
    for await (const run of explore(copies, backend, seed)) {
      yield run;
      if (--left === 0) return;
    }
  }
}

/** Tells what was broken, by which program, and what happened. */
export function report({ seed, faults, world }: Run): string {
  return [
    ...world.violations.map(({ check, message }) => `${check}: ${message}`),
    `MODEL_SEED=${seed}, with the faults ${JSON.stringify(faults)}`,
    print(world.program),
    ...world.history,
  ].join("\n");
}
