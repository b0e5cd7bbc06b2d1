import type { ExecuteOptions } from "@mon/core/async";
import type { Queue } from "./queue.js";
import type { Level } from "./transaction/level.js";
import type { Tx } from "./transaction/manager.js";

/** A transaction that work runs in, linked to those around it. */
export interface Frame {
  readonly identity: object;
  readonly level: Level;
  readonly tx: Tx;
  readonly outer: Frame | undefined;
}

/** A leased lock that work runs under, linked to those around it. */
export interface Leases {
  /** Throws a `LockLostError` if the lease was lost. */
  readonly hold: { check(): void };
  readonly outer: Leases | undefined;
}

/** What a piece of work is running inside. */
export interface Surroundings {
  readonly frame?: Frame | undefined;
  readonly leases?: Leases | undefined;
}

interface Storage {
  getStore(): Surroundings | undefined;
  run<T>(store: Surroundings, work: () => T): T;
}

interface Shared {
  readonly storage: Storage | undefined;
  /** The queue of each handle that can run only one transaction at a time. */
  readonly queues: WeakMap<object, Queue>;
}

type AsyncHooks = { AsyncLocalStorage?: new () => Storage };
type Runtime = AsyncHooks & { process?: { getBuiltinModule?(name: string): AsyncHooks | undefined } } & Record<symbol, Shared>;

const sharedKey = /* @__PURE__ */ Symbol.for("mon.transactional");
const passedKey = /* @__PURE__ */ Symbol.for("mon.transactional.surroundings");
const nowhere: Surroundings = {};
let cached: Shared | undefined;

/**
 * Gives the state that all copies of this package share. It has one storage, because on Node 20 each storage in use slows
 * every promise in the process. Node's module is looked up, not imported, so that a browser bundle needs no shim.
 */
export function shared(): Shared {
  if (cached) return cached;
  // Each of these members is checked for before it is used.
  const runtime = globalThis as unknown as Runtime;
  const Storage = runtime.process?.getBuiltinModule?.("node:async_hooks")?.AsyncLocalStorage ?? runtime.AsyncLocalStorage;
  return (cached = runtime[sharedKey] ??= { storage: Storage && new Storage(), queues: new WeakMap() });
}

/** Gives what the caller is running inside: from the async context, or where the runtime has none, as `flatMap` passed it on. */
export function surroundings(options?: ExecuteOptions): Surroundings {
  const { storage } = shared();
  // Only `enter` writes this key.
  return (storage ? storage.getStore() : (options as Record<symbol, Surroundings> | undefined)?.[passedKey]) ?? nowhere;
}

/** Runs `work` inside `inner`, and hands it the options that carry `inner` to nested Executables. */
export function enter<T>(
  inner: Surroundings,
  options: ExecuteOptions | undefined,
  work: (options: ExecuteOptions | undefined) => T,
): T {
  const { storage } = shared();
  return storage ? storage.run(inner, () => work(options)) : work({ ...options, ...{ [passedKey]: inner } });
}

/** Finds the innermost transaction of a manager, which may have ended. */
export function frameOf(identity: object, around: Surroundings): Frame | undefined {
  let { frame } = around;
  while (frame && frame.identity !== identity) frame = frame.outer;
  return frame;
}
