import type { ExecuteOptions } from "@mon/core/async";
import { builtinModule } from "./builtin.js";
import { type Frame, type Shared, sharedKey, type Storage, type Surroundings, surroundingsKey } from "./protocol.js";

export type { Frame } from "./protocol.js";

type AsyncHooks = { AsyncLocalStorage?: new () => Storage };

/** The surroundings of work that runs inside nothing. */
export const nowhere: Surroundings = {};
let cached: Shared | undefined;

/**
 * Gives the state that all copies of this package share. It has one storage, because on Node 20 each storage in use slows
 * every promise in the process.
 */
export function shared(): Shared {
  if (cached) return cached;
  // Each of these members is checked for before it is used.
  const runtime = globalThis as unknown as AsyncHooks & Record<symbol, Shared>;
  const Storage = builtinModule<AsyncHooks>("node:async_hooks")?.AsyncLocalStorage ?? runtime.AsyncLocalStorage;
  return (cached = runtime[sharedKey] ??= { storage: Storage && new Storage(), queues: new WeakMap() });
}

/** Says that the program has a transaction or a leased lock to run, so that a retry may use the async context to hear of doubts. */
export function putStorageToUse(): void {
  const state = shared();
  state.storageInUse = state.storage;
}

/** Gives what the caller is running inside: from the async context, or where the runtime has none, as `flatMap` passed it on. */
export function surroundings(options?: ExecuteOptions): Surroundings {
  const { storage } = shared();
  // Only `enter` writes this key.
  return (storage ? storage.getStore() : (options as Record<symbol, Surroundings> | undefined)?.[surroundingsKey]) ?? nowhere;
}

/** Runs `work` inside `inner`, and hands it the options that carry `inner` to nested Executables. */
export function enter<T>(
  inner: Surroundings,
  options: ExecuteOptions | undefined,
  work: (options: ExecuteOptions | undefined) => T,
): T {
  const { storage } = shared();
  return storage ? storage.run(inner, () => work(options)) : work({ ...options, ...{ [surroundingsKey]: inner } });
}

/** Finds the innermost transaction of a manager, which may have ended. */
export function frameOf(identity: object, around: Surroundings): Frame | undefined {
  let { frame } = around;
  while (frame && frame.identity !== identity) frame = frame.outer;
  return frame;
}

/** Gives the innermost transaction that is still running. */
export function runningFrame(innermost: Frame | undefined): Frame | undefined {
  let frame = innermost;
  while (frame && !frame.level.attempt.root.open) frame = frame.outer;
  return frame;
}

/**
 * Gives the frames around a transaction of `identity` without those that have ended and that no search would reach. The innermost
 * of each other manager stays, so that late work is still refused.
 */
export function withoutEnded(innermost: Frame | undefined, identity: object): Frame | undefined {
  const running = runningFrame(innermost);
  if (running === innermost) return running;
  const reachable = new Map<object, Frame>();
  for (let frame = innermost; frame && frame !== running; frame = frame.outer) {
    if (frame.identity !== identity && !reachable.has(frame.identity)) reachable.set(frame.identity, frame);
  }
  const relink = (outer: Frame | undefined, { identity, level, tx }: Frame): Frame => ({ identity, level, tx, outer });
  return [...reachable.values()].reduceRight(relink, running);
}
