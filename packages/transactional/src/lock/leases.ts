import type { AnyHold, AnyLock, Leases } from "../protocol.js";

/** Gives what, together with its name, tells a lock from others. */
export const sourceOf = (lock: AnyLock): object => lock.source ?? lock;

/** Tells whether two locks have one source and one name. Names are compared as in a `Map`. */
export const isSameLock = (a: AnyLock, b: AnyLock): boolean =>
  sourceOf(a) === sourceOf(b) && (a.name === b.name || Object.is(a.name, b.name));

function holdsIn(innermost: Leases | undefined): AnyHold[] {
  const holds = [];
  for (let leases = innermost; leases; leases = leases.outer) holds.push(leases.hold);
  return holds;
}

const link = (holds: AnyHold[]) => holds.reduceRight<Leases | undefined>((outer, hold) => ({ hold, outer }), undefined);

/** Gives the holds that were lost, and that nobody keeps any more. */
export const lapsedHolds = (leases: Leases | undefined): AnyHold[] => holdsIn(leases).filter((hold) => hold.lost && !hold.kept);

/** Gives the leases that still have a say over work: those that are kept, and those that were lost. */
export const runningLeases = (leases: Leases | undefined): Leases | undefined =>
  link(holdsIn(leases).filter((hold) => hold.kept || hold.lost));

/**
 * Gives the leases of work that has just taken `fresh`. It does not answer for those of earlier work that has ended, such as the
 * round of a job that scheduled it, or for a lost lease of the same lock.
 */
export function withFreshLease(fresh: AnyHold, around: Leases | undefined): Leases {
  const isReplaced = (hold: AnyHold) => hold === fresh || (hold.lost && isSameLock(hold.lock, fresh.lock));
  return { hold: fresh, outer: link(holdsIn(around).filter((hold) => hold.kept && !isReplaced(hold))) };
}
