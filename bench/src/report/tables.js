import { byTime, judge, withRole } from "../speed/judge.js";
import { duration, megabytes, table, times, whole } from "./format.js";

const verdict = (met) => (met ? "yes" : "**no**");
const percent = (share) => `${Math.round(share * 100)}%`;

export function speedTable(works) {
  const rows = works.map((work) => {
    const { mon, peer, limit, ratio, overhead, met } = judge(work);
    const target = work.overhead ? `${times(work.overhead)} hand-written at most; is ${times(overhead)}` : `${work.target}×`;
    return [
      work.title,
      duration(mon.time),
      peer.label,
      duration(peer.time),
      duration(limit.time),
      times(ratio),
      target,
      verdict(met),
    ];
  });
  return table(["Work", "mon:", "Fastest peer", "Its time:", "Hand-written:", "Peer ÷ mon:", "Target", "Met"], rows);
}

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

export function checksumsTable(works) {
  const rows = works.map((work) => [
    work.title,
    String(withRole(work, "mon").checksum),
    work.contenders.map(({ label, roundTrips }) => (roundTrips ? `${label} (${roundTrips} round trips)` : label)).join("; "),
  ]);
  return table(["Work", "Checksum:", "Agreed by"], rows);
}

export function scalingTable(rows) {
  const growth = ([small, large], show) => [show(small), show(large), times(large / small)];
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

export function resultBytes({ ok, error, plain }) {
  return `An ok Result takes ${ok} bytes and an error ${error}. The plain object \`{ ok, value }\` takes ${plain}.`;
}

export function programsTable(programs) {
  const rows = programs.map(({ title, bytes, budget, met, peer, peerBytes }) => [
    title,
    `${whole(bytes)} B`,
    `${whole(budget)} B`,
    verdict(met),
    peer ? `${peer}: ${whole(peerBytes)} B` : "",
  ]);
  return table(["Program, minified and gzipped", "mon:", "Budget:", "Met", "The same on a peer"], rows);
}

export function entriesTable(entries) {
  const rows = entries.map(({ entry, bytes }) => [`\`${entry}\``, `${whole(bytes)} B`]);
  return table(["Entry point", "All of it, with what it needs of core:"], rows);
}

export function instantiationsTable({ chains, mon, neverthrow, budget, met }) {
  return table(
    ["Type instantiations", "mon:", "neverthrow:", "Share:", "Budget:", "Met"],
    [[`${chains} chains of ten steps`, whole(mon), whole(neverthrow), percent(mon / neverthrow), percent(budget), verdict(met)]],
  );
}
