import { inProcess } from "../processes.js";
import { progress } from "../progress.js";
import { cases } from "./cases.js";
import { readers } from "./sources.js";

/** @typedef {{ bytes: number, milliseconds: number }} Figures */
/** @typedef {Figures & { name: string, size: number }} Sample */
/** @typedef {Awaited<ReturnType<typeof measureScaling>>} Scaling */

const worker = new URL("worker.js", import.meta.url);

const flags = ["--expose-gc", "--max-old-space-size=4096"];
const [small, large] = [100_000, 1_000_000];

// Ten times the size takes 10 times as much if growth is linear, and 100 times if it is quadratic. Time gets more room, as the
// smaller size fits in the processor's cache and the collector's young generation.
const mostGrowth = { bytes: 12, milliseconds: 40 };

/**
 * Measures each case at both sizes, each reader of a long source, and the bytes of one Result. With `check`, runs each case once at the smaller size.
 *
 * @param {import("../options.js").Run} options
 */
export async function measureScaling({ check, rounds, signal }) {
  const runs = Object.keys(cases).flatMap((name) =>
    (check ? [small] : [small, large]).flatMap((size) =>
      Array.from({ length: check ? 1 : Math.min(rounds, 2) }, () => ({ name, size })),
    ),
  );
  /** @type {Sample[]} */
  const samples = [];
  for (const run of progress(runs, ({ name }) => `scaling: ${name}`)) {
    /** @type {Figures} */
    const figures = await inProcess(worker, { case: run }, { signal, flags, name: run.name });
    samples.push({ ...run, ...figures });
  }

  /** @type {{ ok: number, error: number, plain: number }} */
  const bytes = await inProcess(worker, {}, { signal, flags, name: "The size of a Result" });
  return {
    rows: check ? [] : Object.keys(cases).map((name) => rowOf(name, samples)),
    sources: await measureSources(check ? [small] : [1_000_000, 10_000_000], signal),
    result: { ...bytes, met: Math.max(bytes.ok, bytes.error) <= bytes.plain },
  };
}

/**
 * @param {number[]} sizes
 * @param {AbortSignal} signal
 */
async function measureSources(sizes, signal) {
  const sources = [];
  for (const name of progress(Object.keys(readers), (name) => `scaling: ${name}`)) {
    /** @type {number[]} */
    const bytes = [];
    for (const size of sizes) bytes.push(await inProcess(worker, { source: { name, size } }, { signal, flags, name }));
    sources.push({ name, bytes });
  }
  return sources;
}

/**
 * @param {string} name
 * @param {Sample[]} samples
 */
function rowOf(name, samples) {
  /** @type {(figure: keyof Figures, size: number) => number} */
  const least = (figure, size) =>
    Math.min(...samples.filter((run) => run.name === name && run.size === size).map((run) => run[figure]));
  /** @param {keyof Figures} figure */
  const atEachSize = (figure) => ({ small: least(figure, small), large: least(figure, large) });
  /** @param {keyof Figures} figure */
  const isLinear = (figure) => least(figure, large) <= mostGrowth[figure] * least(figure, small);
  return {
    name,
    milliseconds: atEachSize("milliseconds"),
    bytes: atEachSize("bytes"),
    met: isLinear("milliseconds") && isLinear("bytes"),
  };
}
