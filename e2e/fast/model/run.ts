// Runs one schedule: a program, with its faults.
import { getEventListeners } from "node:events";
import type { Copies } from "./copies.js";
import type { Backend } from "./database.js";
import { asyncTry, locker, transaction } from "./executables.js";
import type { Fault } from "./faults.js";
import { group } from "./groups.js";
import { fail, hook, query, step } from "./leaves.js";
import type { Node, Op, Program } from "./program.js";
import type { Place } from "./rules/place.js";
import { checkRows } from "./rules/rows.js";
import { type Build, Steps } from "./steps.js";
import { World } from "./world.js";
import { gen, mapError, recover, retry, timeout, using, withFinally } from "./wrappers.js";

type Builder<O extends Op> = (steps: Steps, node: Node<O>, place: Place) => ReturnType<Build>;

const builders: { [O in Op]: Builder<O> } = {
  ...{ step, fail, query, hook },
  ...{ transaction, locker, asyncTry, group },
  ...{ recover, mapError, retry, timeout, gen, using, finally: withFinally },
};

const build = <O extends Op>(steps: Steps, node: Node<O>, place: Place) => builders[node.op](steps, node, place);

function start(world: World): void {
  const steps: Steps = new Steps(world, (node, place) => build(steps, node, place));
  const place: Place = { kind: "AsyncTry", copy: "esm", reach: world.reach, reentrant: [], waiting: [], onDoubt() {} };
  const recipe = steps.row("the program", world.program.body, place);
  void world.track("the program", recipe.execute({ signal: world.caller.signal, onCleanupError: world.onCleanupError }));
}

/** Sends to the world what would go to the process, until the function that it gives is called. */
function intercept(world: World): () => void {
  const { error } = console;
  const listeners = process.listeners("unhandledRejection");
  process.removeAllListeners("unhandledRejection");
  process.on("unhandledRejection", (reason) => world.expect("unhandled rejection", false, String(reason)));
  console.error = world.onCleanupError;
  return () => {
    console.error = error;
    process.removeAllListeners("unhandledRejection");
    for (const listener of listeners) process.on("unhandledRejection", listener);
  };
}

async function checkLeftovers(world: World): Promise<void> {
  const { database, leased } = world;
  world.expect("connection left", database.connections() === 0, `${database.connections()} connections were not returned`);
  world.expect(
    "listener left",
    getEventListeners(world.caller.signal, "abort").length === 0,
    "the caller's signal has a listener",
  );
  world.expect("lock left", world.keyed.size === 0, "the KeyedMutex has a key");
  world.expect("lock left", Object(await world.mutex.lock({ wait: 0 })).ok !== false, "the Mutex is held");
  for (const { unlocks } of leased.leases) world.expect("lock left", unlocks === 1, `a lease was unlocked ${unlocks} times`);
}

/** Gives the world as the schedule left it, with the promises that were broken. */
export async function runSchedule(copies: Copies, backend: Backend, program: Program, faults: readonly Fault[]): Promise<World> {
  const world = new World(copies, backend, program, faults);
  const undo = [intercept(world), world.spans.subscribe()];
  const onRest = (timers: number) => world.expect("timer left", !world.isIdle || timers === 0, "a timer outlived all work");
  try {
    await world.clock.run(
      () => start(world),
      () => world.isIdle && world.database.connections() === 0,
      onRest,
    );
  } finally {
    for (const restore of undo) restore();
  }
  world.makeLastChecks();
  await checkLeftovers(world);
  checkRows(world, world.attempts, await world.database.committedRows());
  return world;
}
