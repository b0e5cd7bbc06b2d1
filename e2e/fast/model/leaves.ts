// The steps that do a program's work.
import type { Recipe } from "./copies.js";
import { Injected } from "./faults.js";
import type { Node } from "./program.js";
import type { Place } from "./rules/place.js";
import { sendQuery, watchHook } from "./rules/rows.js";
import type { Steps } from "./steps.js";

export function step(steps: Steps, node: Node<"step">, place: Place): Recipe {
  const { world } = steps;
  const name = world.nameOf(node);
  return steps.of(place, async (context) => {
    try {
      await world.act(name, node.ms, node.heedsSignal ? context.signal : undefined);
      return name;
    } finally {
      // A Locker keeps its lock for a callback of its own, even one that it has abandoned.
      place.section?.checkHeld(name);
    }
  });
}

export function fail(steps: Steps, node: Node<"fail">, place: Place): Recipe {
  const { world } = steps;
  const name = world.nameOf(node);
  const mon = world.copies[place.copy];
  return steps.from(place, () => {
    world.injector.pass(name);
    if (node.once && !world.isFirstRun(node)) return mon.ok(name);
    const error = new Injected(`${name} failed`);
    world.errors.add(error);
    if (node.by === "throw") throw error;
    return node.by === "result" ? mon.error(error) : mon.AsyncResult.fromPromise(Promise.reject(error), (reason) => reason);
  });
}

function transactionOf(place: Place): NonNullable<Place["transaction"]> {
  if (!place.transaction) throw new TypeError("The program has a query or a hook outside every transaction");
  return place.transaction;
}

export function query(steps: Steps, node: Node<"query">, place: Place): Recipe {
  const { world } = steps;
  const name = world.nameOf(node);
  const { tx, level } = transactionOf(place);
  return steps.of(place, async () => {
    const found = node.client === "tx" ? tx : world.copies[place.copy].currentTransaction(world.database.managers[place.copy]);
    const row = node.writes ? `${name}/${world.tick()}` : undefined;
    const conflicts = node.conflictsOnce && world.isFirstRun(node);
    const answer = sendQuery(world, level, found?.client, { label: row ?? name, row, slow: node.slow, conflicts });
    const caught = answer.catch(() => {});
    if (node.manner !== "not awaited") await (node.manner === "caught" ? caught : answer);
    return name;
  });
}

export function hook(steps: Steps, node: Node<"hook">, place: Place): Recipe {
  const { world } = steps;
  const name = world.nameOf(node);
  const { tx, level } = transactionOf(place);
  return steps.of(place, () => {
    let isAdded = false;
    try {
      tx[node.on](watchHook(world, name, level, node.on, () => isAdded));
      isAdded = true;
    } catch (error) {
      world.expect("hooks", level.body?.isOver || level.reach.mayBeAborted, `${name} was refused: ${String(error)}`);
      world.errors.add(error);
      throw error;
    }
    world.injector.pass(name);
    return name;
  });
}
