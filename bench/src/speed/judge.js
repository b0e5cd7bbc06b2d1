export const withRole = (work, role) => work.contenders.find((contender) => contender.role === role);

export const byTime = (contenders) => [...contenders].sort((a, b) => a.time - b.time);

/** Throws unless all the contenders that have run gave the same checksum. */
export function requireAgreement(work) {
  const run = work.contenders.filter(({ checksum }) => checksum !== undefined);
  if (run.every(({ checksum }) => checksum === run[0].checksum)) return;
  throw new Error(`${work.name}: the checksums differ: ${run.map(({ label, checksum }) => `${label} ${checksum}`).join(", ")}`);
}

/** Tells whether mon makes more round trips to the server than hand-written code. */
export const hasExtraRoundTrips = (work) => withRole(work, "mon").roundTrips > withRole(work, "limit").roundTrips;

/** Sets mon's time against the fastest peer's and the hand-written one, and says whether the work's target is met. */
export function judge(work) {
  const mon = withRole(work, "mon");
  const limit = withRole(work, "limit");
  const [peer] = byTime(work.contenders.filter(({ role }) => role === "peer"));
  const ratio = peer.time / mon.time;
  const overhead = mon.time / limit.time;
  const met = work.overhead ? overhead <= work.overhead && !hasExtraRoundTrips(work) : ratio >= work.target;
  return { mon, limit, peer, ratio, overhead, met };
}
