import type { AnyResult, ExecuteOptions, Loadable } from "@mon/core/async";
import { surroundings } from "../surroundings.js";
import { subscribedChannel } from "../tracing.js";
import { Hold } from "./hold.js";
import { isLocal, type LocalLock } from "./local.js";
import { LockedRun, LockScope } from "./locked-run.js";
import { innerSlot } from "./slot.js";
import { type LockSource, type LockTrace, Use } from "./use.js";

const channel = /* @__PURE__ */ subscribedChannel("mon:lock");

/** Executes a recipe under a lock, and publishes that if anyone listens. It never rejects. */
export function executeLocked(
  recipe: Loadable,
  source: LockSource,
  wait: number | undefined,
  options: ExecuteOptions | undefined,
): Promise<AnyResult> {
  const tracing = channel();
  if (tracing) {
    const message: LockTrace = { name: typeof source === "function" ? undefined : source.name, waited: 0 };
    const use = new Use(options, message);
    return tracing.tracePromise(() => use.run(recipe, source, wait), message);
  }
  const isAlone = !options && wait === undefined && isLocal(source) && !surroundings().frame;
  return isAlone ? runAlone(recipe, source) : new Use(options).run(recipe, source, wait);
}

/**
 * The usual case of a Mutex, in which nothing can cut the wait short or share the hold. A waiter then keeps next to nothing in
 * memory, which makes 1,000 contenders about twice as fast as they are through a `Use`.
 */
async function runAlone(recipe: Loadable, lock: LocalLock): Promise<AnyResult> {
  await lock.lock();
  const scope = new LockScope();
  const hold = new Hold(lock, undefined);
  hold.join(scope);
  const result = await new LockedRun(scope, innerSlot(hold, undefined), undefined).execute(recipe);
  void hold.leave(scope);
  return result;
}
