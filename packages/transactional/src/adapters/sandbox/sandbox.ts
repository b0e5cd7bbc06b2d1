import { refuse, toError } from "@mon/core";
import { PropagationError } from "../../errors.js";
import { frameOf, surroundings } from "../../surroundings.js";
import { queueOf } from "../../transaction/attempt.js";
import type { AmbientManager, BeginOptions } from "../../transaction/manager.js";
import { type OpenSandbox, type Sandboxable, sandboxes, sandboxKey } from "../ambient/sandboxes.js";
import { Outside } from "./places.js";
import { outcomeOf, Stack } from "./stack.js";
import { Transactions } from "./transactions.js";

/** The method that `await using` calls, for a compiler that knows of it. */
type Disposal = SymbolConstructor extends { readonly asyncDispose: infer Key extends symbol }
  ? Record<Key, () => Promise<void>>
  : unknown;

/** An open sandbox. */
export type Sandbox = Disposal & {
  /**
   * Undoes all that was written, fails the work that is running or waiting, and gives the manager its pool back. It rejects with
   * a `CommitUnknownError` if something, such as a stored procedure, had ended the sandbox's transaction.
   */
  readonly rollback: () => Promise<void>;
};

function beginOptions(stack: Stack<object>): BeginOptions {
  return {
    // Under MySQL's default, the whole test would see one snapshot of what others commit.
    isolation: "read committed",
    readOnly: false,
    signal: new AbortController().signal,
    cancellable: false,
    gate: stack.bottom,
    onLost: (error) => stack.end(toError(error)),
    confirm() {},
  };
}

/** Waits for the transactions that are ahead on a database with one connection. */
async function inTurn<T>(database: object, work: () => Promise<T>): Promise<T> {
  const queue = queueOf(database);
  await queue.take();
  try {
    return await work();
  } finally {
    queue.give();
  }
}

async function open(driver: Sandboxable<object>, identity: object): Promise<Sandbox> {
  const { manager } = driver;
  const registry = sandboxes().open;
  const twice = () => new PropagationError("sandbox: one is already open on this pool or database. Await its rollback() first");
  if (registry.has(identity)) throw twice();

  const stack = new Stack(driver);
  stack.client = await outcomeOf(() => manager.begin(beginOptions(stack)));
  const rollBack = () => outcomeOf<void>(() => manager.rollback(stack.client));
  if (registry.has(identity)) {
    await rollBack();
    throw twice();
  }
  const transactions = new Transactions(stack, manager);
  const opened: OpenSandbox<object> = { manager: transactions, place: new Outside(stack, () => transactions.callers()) };
  registry.set(identity, opened);

  let ending: Promise<void> | undefined;
  async function end(): Promise<void> {
    stack.end();
    await rollBack().finally(() => registry.delete(identity));
  }
  const rollback = () => (ending ??= end());
  const disposal = (Reflect.get(Symbol, "asyncDispose") as symbol | undefined) ?? Symbol.for("Symbol.asyncDispose");
  // The key is that of `Disposal`, which the compiler may not know.
  return { rollback, [disposal]: rollback } as unknown as Sandbox;
}

/**
 * Runs all work through `manager`, and through any other over the same pool, in one transaction that is never committed, until
 * `rollback()`. A query on the pool itself is not in it.
 *
 * @example
 * beforeEach(async () => {
 *   const box = await sandbox(manager);
 *   return () => box.rollback();
 * });
 */
export async function sandbox(manager: AmbientManager<unknown>): Promise<Sandbox> {
  const driver = Reflect.get(Object(manager) as object, sandboxKey) as Sandboxable<object> | undefined;
  if (!driver) return refuse("a manager that has an ambient client", manager, "sandbox");
  const identity = driver.manager.identity ?? driver.manager;
  if (frameOf(identity, surroundings())?.level.open)
    throw new PropagationError("sandbox: it cannot start inside a transaction of the same manager. Start it first");
  return driver.manager.exclusive ? inTurn(identity, () => open(driver, identity)) : open(driver, identity);
}
