// The nodes that go around a row of others: recovery, retries, time limits and clean-up.
import type { Recipe } from "./copies.js";
import { inAsyncTry } from "./executables.js";
import { Injected } from "./faults.js";
import type { Node } from "./program.js";
import { tagOf } from "./rules/body.js";
import { inCleanUp, type Place } from "./rules/place.js";
import { Reach } from "./rules/reach.js";
import { type Doubt, Retries } from "./rules/retries.js";
import type { Steps } from "./steps.js";

export function recover(steps: Steps, node: Node<"recover">, place: Place): Recipe {
  const { world } = steps;
  const name = world.nameOf(node);
  const doubts: Doubt[] = [];
  function onDoubt(doubt: Doubt) {
    doubts.push(doubt);
    place.onDoubt(doubt);
  }
  return steps.row(name, node.body, { ...place, onDoubt }).recover(() => {
    steps.arrive(name, place);
    for (const doubt of doubts) doubt.isDealtWith = !doubt.isSpent;
    world.injector.pass(name);
    return world.copies[place.copy].ok(name);
  });
}

/** The new error has no `cause`, so nothing in it tells of a doubt or a conflict. */
export function mapError(steps: Steps, node: Node<"mapError">, place: Place): Recipe {
  const { world } = steps;
  const name = world.nameOf(node);
  return steps.row(name, node.body, place).mapError((error) => {
    const isLate = world.copies[place.copy].matchError(error, { TimeoutError: () => true }, () => false);
    world.expect("result", isLate === (tagOf(error) === "TimeoutError"), `${name} matched ${String(error)} wrongly`);
    const mapped = new Injected(`${name} replaced an error`);
    world.errors.add(mapped);
    return mapped;
  });
}

export function retry(steps: Steps, node: Node<"retry">, around: Place): Recipe {
  const { world } = steps;
  const name = world.nameOf(node);
  const retries = new Retries(world, name, node);
  function onDoubt(doubt: Doubt) {
    retries.hear(doubt);
    around.onDoubt(doubt);
  }
  const place = { ...inAsyncTry(around, node), onDoubt };
  const failing = around.reach.failingRetries;
  const attempt = steps.from(place, () => {
    retries.start();
    return steps.row(name, node.body, place, { onFailure: () => failing.add(retries), onFinish: () => failing.delete(retries) });
  });
  return attempt.retry({ ...retries.options }).mapError((error) => {
    failing.delete(retries);
    // Work that succeeds in spite of an abort ends the retries, and any time limit, group or lock inside may have aborted some.
    const mayEnd = !retries.hasMore || world.hasDoubt || world.mayHaveAbortedInside();
    world.expect("retry", mayEnd, `${name} gave up early`);
    return error;
  });
}

export function timeout(steps: Steps, node: Node<"timeout">, around: Place): Recipe {
  const { world } = steps;
  const name = world.nameOf(node);
  const reach = new Reach(world, around.reach);
  const place = { ...inAsyncTry(around, node), reach };
  reach.limit(node.ms);
  world.reaches.push(reach);
  return steps
    .row(name, node.body, place)
    .timeout(node.ms)
    .mapError((error) => {
      if (tagOf(error) !== "TimeoutError") return error;
      // One that has been seen before may be that of another limit.
      if (!world.errors.has(error) && reach.failingRetries.size > 0) {
        world.expect("retry", world.errors.has(Object(error).cause), `${name} ended a retry, and hides its last failure`);
      }
      steps.checkError(name, error, place);
      return error;
    });
}

/** Counts the calls of a clean-up, which must be as many as `due` gives in the end. */
function counter(steps: Steps, what: string, due: () => number): () => void {
  let calls = 0;
  steps.world.atEnd(() => steps.world.expect("finalisers", calls === due(), `${what} ran ${calls} times, not ${due()}`));
  return () => void calls++;
}

/** Gives the recipe of a clean-up that nothing may abort, and that must therefore run to its end. */
function cleanUpOf(steps: Steps, node: Node<"gen" | "finally" | "using">, place: Place): Recipe {
  const { world } = steps;
  const name = `the clean-up of ${world.nameOf(node)}`;
  const end = world.begin(name, "finalisers");
  return steps.row(name, node.cleanUp, inCleanUp(world, place), { onFinish: end, onFailure: end });
}

export function withFinally(steps: Steps, node: Node<"finally">, around: Place): Recipe {
  const name = steps.world.nameOf(node);
  const place = inAsyncTry(around, node);
  let starts = 0;
  let calls = 0;
  // A recipe that is aborted before its first step may or may not have been started.
  steps.world.atEnd(() => steps.world.expect("finalisers", starts <= calls && calls <= 1, `${name} ran ${calls} times`));
  const body = steps.from(place, () => {
    starts++;
    return steps.row(name, node.body, place);
  });
  return body.finally(() => {
    calls++;
    return cleanUpOf(steps, node, place);
  });
}

export function using(steps: Steps, node: Node<"using">, around: Place): Recipe {
  const { world } = steps;
  const name = world.nameOf(node);
  const place = inAsyncTry(around, node);
  let acquired = 0;
  const count = counter(steps, `the release of ${name}`, () => acquired);
  return world.copies[node.copy].AsyncTry.using(
    async () => {
      await world.act(`${name}: acquire`, world.program.latency);
      return ++acquired;
    },
    () => steps.row(name, node.body, place),
    () => {
      count();
      return cleanUpOf(steps, node, place);
    },
  );
}

export function gen(steps: Steps, node: Node<"gen">, place: Place): Recipe {
  const { world } = steps;
  const name = world.nameOf(node);
  let starts = 0;
  const count = counter(steps, `the finally block of ${name}`, () => starts);
  return world.copies[place.copy][place.kind].gen(async function* () {
    let isFinished = false;
    starts++;
    try {
      if (node.pause) await world.sleep(node.pause);
      place.section?.checkHeld(name);
      for (const inner of node.body) steps.checkValue(inner, yield* steps.build(inner, place));
      isFinished = true;
    } catch (thrown) {
      world.expect("finalisers", false, `a catch block of ${name} saw ${String(thrown)}`);
    } finally {
      count();
      // Only a body that is being closed has its recipes run as clean-up.
      yield* isFinished ? steps.row(name, node.cleanUp, place) : cleanUpOf(steps, node, place);
    }
    return name;
  });
}
