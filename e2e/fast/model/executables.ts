// Transactions, Lockers and AsyncTrys, in each way that they can be written and reached.
import type { ExecuteOptions } from "@mon/transactional";
import type { AnyResult, Context, Recipe } from "./copies.js";
import type { Link, Node } from "./program.js";
import { Body } from "./rules/body.js";
import { Locking } from "./rules/locks.js";
import { across, type Place, type Tx } from "./rules/place.js";
import { Transaction } from "./rules/transactions.js";
import type { Steps } from "./steps.js";

type Execute = (options?: ExecuteOptions) => Promise<AnyResult>;

/** Gives a step that executes work by itself, as a link other than "nested" says. */
function executeInStep(steps: Steps, name: string, link: Link, place: Place, execute: Execute): Recipe {
  const { world } = steps;
  return steps.from(place, (context) => {
    const hasSignal = link === "awaited" || link === "detached with signal";
    const running = execute(hasSignal ? { signal: context.signal, onCleanupError: world.onCleanupError } : undefined);
    return link.startsWith("detached") ? world.copies[place.copy].ok(name) : running;
  });
}

/** Has the model see an Executable's `execute`. It stays mon's own object, which `yield*` takes. */
function watched(executable: Recipe, model: Transaction | Locking): Recipe {
  const execute = executable.execute.bind(executable);
  return Object.assign(executable, { execute: (options?: ExecuteOptions) => model.run(() => execute(options)) });
}

export function transaction(steps: Steps, node: Node<"transaction">, around: Place): Recipe {
  const { world } = steps;
  const mon = world.copies[node.copy];
  const model = new Transaction(world, node, across(world, node.link, around));
  const { name, manager } = model;
  const options = { propagation: node.propagation, timeout: node.timeout, retry: model.retries.options };

  function bodyOf(tx: Tx, adapt = (place: Place) => place): Recipe {
    const body = new Body();
    return steps.row(name, node.body, adapt(model.enter(body, tx)), { body, onFailure: () => model.onFailure() });
  }
  async function* generator(tx: Tx) {
    return (yield* bodyOf(tx)) as unknown;
  }
  function method(): Promise<AnyResult> {
    // The decorator has begun or joined a transaction.
    const tx = mon.currentTransaction(manager) as Tx;
    const body = bodyOf(tx, (place) => ({ ...across(world, "awaited", place), kind: "AsyncTry" }));
    return world.track(`the method of ${name}`, body.execute({ signal: tx.signal, onCleanupError: world.onCleanupError }));
  }

  if (node.form === "withManager") {
    const recipe = mon.Transactional.of(() => {}).flatMap((_, tx: Tx) => bodyOf(tx));
    const bound = watched(recipe.withManager(manager, options), model);
    return node.link === "nested" ? bound : executeInStep(steps, name, node.link, around, (given) => bound.execute(given));
  }
  const start: Execute = (given) => {
    if (node.form === "decorator") return mon.transactional(manager, options)(method, { kind: "method" })().catch(mon.error);
    return mon.Transactional.run(manager, node.form === "run" ? (tx: Tx) => bodyOf(tx) : generator, { ...options, ...given });
  };
  return executeInStep(steps, name, node.link, around, (given) => model.run(() => start(given)));
}

export function locker(steps: Steps, node: Node<"locker">, around: Place): Recipe {
  const { world } = steps;
  const { Locker } = world.copies[node.copy];
  const model = new Locking(world, node, across(world, node.link, around));
  const lock = world.lockOf(node.lock);

  function bodyOf({ lease }: Context): Recipe {
    const body = new Body();
    return steps.row(model.name, node.body, model.enter(body, lease), { body });
  }

  if (node.form === "run") {
    const execute: Execute = (given) => model.run(() => Locker.run(lock, bodyOf, { wait: node.wait, ...given }));
    return executeInStep(steps, model.name, node.link, around, execute);
  }
  const recipe = Locker.of(() => {}).flatMap((_, context: Context) => bodyOf(context));
  const bound = watched(recipe.withLock(lock, { wait: node.wait }), model);
  return node.link === "nested" ? bound : executeInStep(steps, model.name, node.link, around, (given) => bound.execute(given));
}

export function asyncTry(steps: Steps, node: Node<"asyncTry">, around: Place): Recipe {
  const { world } = steps;
  const name = world.nameOf(node);
  const recipe = steps.row(name, node.body, inAsyncTry(across(world, node.link, around), node));
  if (node.link === "nested") return recipe;
  return executeInStep(steps, name, node.link, around, (given) => world.track(name, recipe.execute(given)));
}

/** Gives the place of the steps of an AsyncTry. */
export const inAsyncTry = (place: Place, { copy }: Pick<Place, "copy">): Place => ({
  ...place,
  kind: "AsyncTry",
  copy,
  section: undefined,
});
