import type { ExecuteOptions } from "@mon/core/async";
import type { Queue } from "../queue.js";
import type { Frame } from "../surroundings.js";
import type { Hold } from "./hold.js";
import type { Lock } from "./lock.js";

/** Where the uses of one lock meet that share a hold of it: those in one transaction, or those given to one Locker's `flatMap`. */
export interface Slot {
  hold?: Hold;
  /** Keeps those uses from running at the same time. */
  turns?: Queue;
}

/** The slot of a running Locker, linked to those of the Lockers whose `flatMap` led to it. */
interface OuterSlot extends Slot {
  hold: Hold;
  readonly outer: OuterSlot | undefined;
}

const passedKey = /* @__PURE__ */ Symbol.for("mon.transactional.locks");

/** Gives the Lockers whose `flatMap` led to this execution. They travel in the options only, so a lock is re-entrant in no other way. */
const outerSlots = (options: ExecuteOptions | undefined): OuterSlot | undefined =>
  // Only `passOn` writes this key.
  (options as Record<symbol, OuterSlot> | undefined)?.[passedKey];

/** Gives the options for a Locker's steps, which hand them on to nested Executables. */
export function passOn(options: ExecuteOptions | undefined, hold: Hold): ExecuteOptions {
  const passed: ExecuteOptions & Record<symbol, OuterSlot> = { ...options };
  passed[passedKey] = { hold, outer: outerSlots(options) };
  return passed;
}

/** Gives the innermost transaction that is still running. */
export function runningFrame(frame: Frame | undefined): Frame | undefined {
  while (frame && !frame.level.attempt.root.open) frame = frame.outer;
  return frame;
}

const sourceOf = (lock: Lock<unknown>) => lock.source ?? lock;

/** Finds the slot in which `lock` is shared. Inside a transaction there always is one. */
export function slotOf(lock: Lock<unknown>, options: ExecuteOptions | undefined, innermost: Frame | undefined): Slot | undefined {
  const source = sourceOf(lock);
  for (let slot = outerSlots(options); slot; slot = slot.outer) {
    if (sourceOf(slot.hold.lock) === source && [slot.hold.lock.name].includes(lock.name)) return slot;
  }
  if (!innermost) return undefined;
  for (let frame: Frame | undefined = innermost; frame; frame = runningFrame(frame.outer)) {
    const slot = frame.level.attempt.locks.get(source)?.get(lock.name);
    if (slot) return slot;
  }
  const { locks } = innermost.level.attempt;
  const slot: Slot = {};
  locks.set(source, (locks.get(source) ?? new Map<unknown, Slot>()).set(lock.name, slot));
  return slot;
}
