import { byTime, withRole } from "../speed/judge.js";
import { duration, times, whole } from "./format.js";

/** @import { MeasuredWork } from "../speed/types.js" */
/** @import { Size } from "../size/measure.js" */

/** @param {MeasuredWork} work */
function lossesInSpeed(work) {
  const mon = withRole(work, "mon");
  const faster = byTime(work.contenders).filter(({ role, time }) => role !== "limit" && time < mon.time);
  const [best] = faster;
  if (!best) return [];
  const winners = faster.map(({ label, time }) => `${label} (${duration(time)})`).join("; ");
  return `- **${work.title}**: mon takes ${duration(mon.time)}, ${times(mon.time / best.time)} the best. Faster: ${winners}.`;
}

/** @param {Size["programs"][number]} program */
function lossesInSize({ title, bytes, peer, peerBytes }) {
  return peerBytes && peerBytes < bytes
    ? `- **${title}**: mon takes ${whole(bytes)} B. Smaller: ${peer} (${whole(peerBytes)} B).`
    : [];
}

/**
 * Lists every peer that is faster or smaller than mon, by however little.
 *
 * @param {MeasuredWork[]} works
 * @param {Size["programs"]} programs
 */
export function losses(works, programs) {
  const lines = [...works.flatMap(lossesInSpeed), ...programs.flatMap(lossesInSize)];
  return lines.join("\n") || "In this run no peer is faster or smaller.";
}
