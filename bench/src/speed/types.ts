/** One export of a file in ../libraries. Only a "peer" counts towards a target; the "limit" is hand-written. */
export interface Contender {
  role: "mon" | "peer" | "limit" | "shown";
  library: string;
  entry: string;
  label: string;
}

/** A contender with what was found on it. Times are in nanoseconds, and `time` is `Infinity` until it has been timed. */
export interface Measured extends Contender {
  times: number[];
  time: number;
  checksum?: number;
  roundTrips?: number;
  serverVersion?: string;
}

/** A row of the speed table. */
export interface Work<Entrant = Contender> {
  name: string;
  title: string;
  /** The least that the fastest peer's time divided by mon's may be. */
  target?: number;
  /** The most that mon's time divided by the hand-written one may be. */
  overhead?: number;
  /** On how many numbers one pass runs a contender. */
  inputs?: number;
  server?: boolean;
  /** It runs on better-sqlite3, which is compiled on first use. */
  sqlite?: boolean;
  /** Stretches the warm-up and the batches, where there is more code to compile or garbage that only a full collection frees. */
  slowdown?: number;
  contenders: Entrant[];
}

export type MeasuredWork = Work<Measured>;
