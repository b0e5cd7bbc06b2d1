import { withServers } from "../../../e2e/support/servers.js";
import { ensureSqlite } from "../../../e2e/support/sqlite.js";
import { inProcess } from "../processes.js";
import { progress } from "../progress.js";
import { requireAgreement } from "./judge.js";

/** @import { Run } from "../options.js" */
/** @import { Measured, MeasuredWork, Work } from "./types.js" */

const worker = new URL("worker.js", import.meta.url);

/**
 * Runs every contender of each work, and gives the works with what was found on their contenders.
 *
 * @param {Work[]} works
 * @param {Run} options
 */
export function measureSpeed(works, options) {
  if (works.some((work) => work.sqlite)) ensureSqlite();
  const servers = works.some((work) => work.server) ? ["postgres"] : [];
  return withServers(servers, ({ POSTGRES_URL }) => measure(works, POSTGRES_URL, options), { signal: options.signal });
}

/** @type {(works: Work[], url: string | undefined, options: Run) => Promise<MeasuredWork[]>} */
async function measure(works, url, { check, cpu, rounds, signal }) {
  const found = works.map((work) => ({
    ...work,
    contenders: work.contenders.map((contender) => ({ ...contender, times: [], time: Infinity })),
  }));

  // Round trips are counted through a proxy, so in a round that is not timed.
  const turns = turnsOf(check ? found : found.filter((work) => work.server), 0);
  for (let round = 1; !check && round <= rounds; round++) turns.push(...turnsOf(found, round));

  for (const { work, contender, round } of progress(turns, describeTurn)) {
    const { library, entry } = contender;
    const { inputs, server, sqlite, slowdown } = work;
    const job = { library, entry, inputs, server, sqlite, slowdown, url, cpu, check: round === 0 };
    /** @type {Pick<Measured, "checksum" | "roundTrips" | "serverVersion"> & { nanoseconds?: number }} */
    const { nanoseconds, ...facts } = await inProcess(worker, job, { signal, name: `${work.name}: ${contender.label}` });
    Object.assign(contender, facts);
    requireAgreement(work);
    if (nanoseconds === undefined) continue;
    contender.times.push(nanoseconds);
    // Whatever else the machine does can only slow a round down.
    contender.time = Math.min(...contender.times);
  }
  return found;
}

// Each round starts one contender further on, so that none always follows the same neighbour.
/**
 * @param {MeasuredWork[]} works
 * @param {number} round
 */
function turnsOf(works, round) {
  return works.flatMap((work) => {
    const first = round % work.contenders.length;
    return [...work.contenders.slice(first), ...work.contenders.slice(0, first)].map((contender) => ({ work, round, contender }));
  });
}

/** @param {{ work: Work, round: number }} turn */
const describeTurn = ({ work, round }) => `${round === 0 ? "checksums" : `round ${round}`}: ${work.name}`;
