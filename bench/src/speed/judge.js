/** @import { Measured, MeasuredWork } from "./types.js" */

/**
 * Gives the fastest contender of a role.
 *
 * @param {MeasuredWork} work
 * @param {Measured["role"]} role
 */
export function withRole(work, role) {
  const [fastest] = byTime(work.contenders.filter((contender) => contender.role === role));
  if (!fastest) throw new Error(`${work.name} has no contender of the role ${role}`);
  return fastest;
}

/** @param {Measured[]} contenders */
export const byTime = (contenders) => [...contenders].sort((a, b) => a.time - b.time);

/**
 * Throws unless all the contenders that have run gave the same checksum.
 *
 * @param {MeasuredWork} work
 */
export function requireAgreement(work) {
  const run = work.contenders.filter(({ checksum }) => checksum !== undefined);
  if (run.every(({ checksum }) => checksum === run[0]?.checksum)) return;
  throw new Error(`${work.name}: the checksums differ: ${run.map(({ label, checksum }) => `${label} ${checksum}`).join(", ")}`);
}

/**
 * Tells whether mon makes more round trips to the server than hand-written code.
 *
 * @param {MeasuredWork} work
 */
export const hasExtraRoundTrips = (work) => (withRole(work, "mon").roundTrips ?? 0) > (withRole(work, "limit").roundTrips ?? 0);

/**
 * Sets mon's time against the fastest peer's.
 *
 * @param {MeasuredWork} work
 */
export function judge(work) {
  const mon = withRole(work, "mon");
  const limit = withRole(work, "limit");
  const peer = withRole(work, "peer");
  return { mon, peer, limit, ratio: peer.time / mon.time };
}
