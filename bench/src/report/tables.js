import { byTime, judge, withRole } from "../speed/judge.js";
import { duration, megabytes, table, times, whole } from "./format.js";

/** @import { MeasuredWork } from "../speed/types.js" */
/** @import { Scaling } from "../scaling/measure.js" */
/** @import { Size } from "../size/measure.js" */

/** @param {boolean} met */
const verdict = (met) => (met ? "yes" : "**no**");
/** @param {number} share */
const percent = (share) => `${Math.round(share * 100)}%`;

/** @param {MeasuredWork[]} works */
export function speedTable(works) {
  const rows = works.map((work) => {
    const { mon, peer, limit, ratio } = judge(work);
    return [work.title, duration(mon.time), peer.label, duration(peer.time), duration(limit.time), times(ratio)];
  });
  return table(["Work", "mon:", "Fastest peer", "Its time:", "Hand-written:", "Peer ÷ mon:"], rows);
}

/** @param {MeasuredWork[]} works */
export function contendersTable(works) {
  const rows = works.flatMap((work) =>
    byTime(work.contenders).map((contender, index) => [
      index === 0 ? work.title : "",
      contender.roundTrips ? `${contender.label}, ${contender.roundTrips} round trips` : contender.label,
      duration(contender.time),
      duration(Math.max(...contender.times)),
      times(contender.time / withRole(work, "mon").time),
    ]),
  );
  return table(["Work", "Library", "Best round:", "Worst round:", "÷ mon:"], rows);
}

/** @param {MeasuredWork[]} works */
export function checksumsTable(works) {
  const rows = works.map((work) => [
    work.title,
    String(withRole(work, "mon").checksum),
    work.contenders.map(({ label, roundTrips }) => (roundTrips ? `${label} (${roundTrips} round trips)` : label)).join("; "),
  ]);
  return table(["Work", "Checksum:", "Agreed by"], rows);
}

/** @param {Scaling["rows"]} rows */
export function scalingTable(rows) {
  /** @type {(figures: { small: number, large: number }, show: (figure: number) => string) => string[]} */
  const growth = ({ small, large }, show) => [show(small), show(large), times(large / small)];
  return table(
    ["Of", "Time, 100,000:", "1,000,000:", "Growth:", "Memory, 100,000:", "1,000,000:", "Growth:", "Linear"],
    rows.map(({ name, milliseconds, bytes, met }) => [
      name,
      ...growth(milliseconds, (time) => duration(time * 1e6)),
      ...growth(bytes, megabytes),
      verdict(met),
    ]),
  );
}

/** @param {Scaling["sources"]} sources */
export function sourcesTable(sources) {
  return table(
    ["Most heap held by", "1,000,000 items:", "10,000,000:"],
    sources.map(({ name, bytes }) => [name, ...bytes.map(megabytes)]),
  );
}

/** @param {Scaling["result"]} bytes */
export function resultBytes({ ok, error, plain }) {
  return `An ok Result takes ${ok} bytes and an error ${error}. The plain object \`{ ok, value }\` takes ${plain}.`;
}

/** @param {Size["programs"]} programs */
export function programsTable(programs) {
  const rows = programs.map(({ title, bytes, budget, met, peer, peerBytes }) => [
    title,
    `${whole(bytes)} B`,
    `${whole(budget)} B`,
    verdict(met),
    peerBytes ? `${peer}: ${whole(peerBytes)} B` : "",
  ]);
  return table(["Program, minified and gzipped", "mon:", "Budget:", "Met", "The same on a peer"], rows);
}

/** @param {Size["entries"]} entries */
export function entriesTable(entries) {
  const rows = entries.map(({ entry, bytes }) => [`\`${entry}\``, `${whole(bytes)} B`]);
  return table(["Entry point", "All of it, with what it needs of core:"], rows);
}

/** @param {Size["instantiations"]} instantiations */
export function instantiationsTable({ chains, mon, neverthrow, budget, met }) {
  return table(
    ["Type instantiations", "mon:", "neverthrow:", "Share:", "Budget:", "Met"],
    [[`${chains} chains of ten steps`, whole(mon), whole(neverthrow), percent(mon / neverthrow), percent(budget), verdict(met)]],
  );
}
