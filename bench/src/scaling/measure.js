import { inProcess } from "../processes.js";
import { progress } from "../progress.js";
import { cases } from "./cases.js";

const worker = new URL("worker.js", import.meta.url);

const flags = ["--expose-gc", "--max-old-space-size=4096"];
const sizes = [100_000, 1_000_000];

// Ten times the size takes 10 times as much if growth is linear, and 100 times if it is quadratic. Time gets more room, as the
// smaller size fits in the processor's cache and the collector's young generation.
const mostGrowth = { bytes: 12, milliseconds: 40 };

/** Measures each case at both sizes, and the bytes of one Result. With `check`, runs each case once at the smaller size. */
export async function measureScaling({ check, rounds, signal }) {
  const runs = Object.keys(cases).flatMap((name) =>
    (check ? sizes.slice(0, 1) : sizes).flatMap((size) =>
      Array.from({ length: check ? 1 : Math.min(rounds, 2) }, () => ({ name, size })),
    ),
  );
  for (const run of progress(runs, ({ name }) => `scaling: ${name}`))
    Object.assign(run, await inProcess(worker, run, { signal, flags, name: run.name }));

  const bytes = await inProcess(worker, {}, { signal, flags, name: "The size of a Result" });
  return {
    rows: check ? [] : Object.keys(cases).map((name) => rowOf(name, runs)),
    result: { ...bytes, met: Math.max(bytes.ok, bytes.error) <= bytes.plain },
  };
}

function rowOf(name, runs) {
  const atEachSize = (figure) =>
    sizes.map((size) => Math.min(...runs.filter((run) => run.name === name && run.size === size).map((run) => run[figure])));
  const row = { name, milliseconds: atEachSize("milliseconds"), bytes: atEachSize("bytes") };
  return { ...row, met: Object.entries(mostGrowth).every(([figure, most]) => row[figure][1] <= most * row[figure][0]) };
}
