/** One export of a file in ../libraries. The "limit" is hand-written. */
export interface Contender {
  role: "mon" | "peer" | "limit";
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
