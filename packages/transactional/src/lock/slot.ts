import type { ExecuteOptions } from "@mon/core/async";
import {
  type AnyAttempt,
  type AnyHold,
  type AnyLock,
  type AnyQueue,
  type Frame,
  locksKey,
  type OuterSlot,
  type Slot,
} from "../protocol.js";
import { Queue } from "../queue.js";
import { runningFrame } from "../surroundings.js";
import { keep, slotIn } from "../transaction/attempt.js";
import { isSameLock, sourceOf } from "./leases.js";

/** Gives the Lockers whose `flatMap` led to this execution. They travel in the options only, so a lock is re-entrant in no other way. */
const outerSlots = (options: ExecuteOptions | undefined): OuterSlot | undefined =>
  // Only `passOn` writes this key.
  (options as Record<symbol, OuterSlot> | undefined)?.[locksKey];

/** Makes the slot of a Locker that has its lock, for the uses that its `flatMap` leads to. */
export const innerSlot = (hold: AnyHold, options: ExecuteOptions | undefined): OuterSlot => ({
  hold,
  outer: outerSlots(options),
});

/** Gives the options for a Locker's steps, which hand them on to nested Executables. */
export function passOn(options: ExecuteOptions | undefined, slot: OuterSlot): ExecuteOptions {
  const passed: ExecuteOptions & Record<symbol, OuterSlot> = { ...options };
  passed[locksKey] = slot;
  return passed;
}

/** Gives the queue in which the uses of a slot take turns. */
export const turnsOf = (slot: Slot): AnyQueue => (slot.turns ??= new Queue());

/** Has the later uses of a slot share a hold. */
export function share(slot: Slot, hold: AnyHold): void {
  slot.hold = hold;
}

/** Calls `then` once the uses of a slot that are running or waiting have ended, with the callbacks that they abandoned. */
export function afterUses({ turns }: Slot, then: () => void): void {
  if (!turns || turns.idle) return then();
  void Promise.resolve(turns.take()).then(() => {
    turns.give();
    then();
  });
}

/** Where one use of a lock meets others. */
export interface Meeting {
  /** The slot in which it takes a turn for as long as it runs. Inside a transaction there always is one. */
  readonly slot?: Slot | undefined;
  /** The slot, outside its transaction, in which that transaction takes a turn until it ends, so that no other sees its rows half made. */
  readonly lender?: Slot | undefined;
}

/** Finds where a use of `lock` meets others: in the Lockers and transactions that led to it, from the innermost outwards. */
export function meetingOf(lock: AnyLock, options: ExecuteOptions | undefined, innermost: Frame | undefined): Meeting {
  let lockers = outerSlots(options);
  /** Searches the Lockers that started inside `attempt`, or all that are left. */
  function findLocker(attempt?: AnyAttempt): Slot | undefined {
    const outside = outerSlots(attempt?.job.options);
    for (; lockers && lockers !== outside; lockers = lockers.outer) if (isSameLock(lockers.hold.lock, lock)) return lockers;
    return undefined;
  }

  const own = innermost?.level.attempt;
  const locker = findLocker(own);
  if (locker || !own) return { slot: locker };

  const slot = slotIn(own, sourceOf(lock), lock.name);
  for (const attempt of lendersTo(innermost)) {
    const lender = findLocker(attempt) ?? attempt.locks.get(sourceOf(lock))?.get(lock.name);
    if (lender) return { slot, lender };
  }
  return { slot, lender: findLocker() };
}

/** Gives the running transactions whose `flatMap` led to that of `innermost`, and which therefore wait for it. */
function* lendersTo(innermost: Frame): Generator<AnyAttempt> {
  let borrower = innermost.level.attempt;
  for (let frame = runningFrame(innermost.outer); frame && !borrower.apart; frame = runningFrame(frame.outer)) {
    const { attempt } = frame.level;
    if (attempt !== borrower && attempt !== innermost.level.attempt) yield attempt;
    borrower = attempt;
  }
}

/** Has a transaction keep a hold until it ends. */
export function keepHold(attempt: AnyAttempt, hold: AnyHold): void {
  if (keep(attempt, hold)) hold.join(attempt.root.scope);
}

/** Has a transaction keep its turn in the lender's slot until it has ended, and the uses in its own `slot` have too. */
export function keepTurn(attempt: AnyAttempt, slot: Slot, lender: Slot): void {
  const giveBack = () => afterUses(slot, () => turnsOf(lender).give());
  if (!keep(attempt, { check() {}, leave: giveBack })) giveBack();
}
