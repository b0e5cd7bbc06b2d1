import { parseArgs } from "node:util";
import { works } from "./speed/works.js";

/** @typedef {ReturnType<typeof parseOptions> & { signal: AbortSignal }} Run What to run, and the signal that interrupts it. */

const names = [...works.map(({ name }) => name), "scaling"];

export const usage = `Usage: pnpm bench [work]... [option]...

Works, by default all:
${works.map(({ name, title }) => `  ${name.padEnd(12)}${title}`).join("\n")}
  scaling     Time and memory at 100,000 and 1,000,000, and the memory of long sources

Options:
  --rounds N  How many processes time each contender (default 4)
  --cpu       Time by the processor, not the clock: steadier on a busy machine, but blind to waiting
  --check     Run each contender once for its checksum, and time nothing
  --write     Run everything, and put the figures and the chart in docs/
  --help      Show this`;

/**
 * Reads the arguments of `pnpm bench`, and throws an error that names a bad one.
 *
 * @param {string[]} args
 */
export function parseOptions(args) {
  const flag = /** @type {const} */ ({ type: "boolean", default: false });
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { rounds: { type: "string", default: "4" }, cpu: flag, check: flag, write: flag, help: flag },
  });
  const unknown = positionals.find((name) => !names.includes(name));
  if (unknown !== undefined) throw new Error(`There is no work named "${unknown}". Choose from ${names.join(", ")}.`);
  if (!/^[1-9]\d*$/.test(values.rounds)) throw new Error(`--rounds must be a whole number from 1, got ${values.rounds}`);
  if (values.write && (positionals.length > 0 || values.check || values.cpu))
    throw new Error("--write takes the figures of a whole run by the clock, so it goes with no work name, --check or --cpu");

  const chosen = positionals.length > 0 ? positionals : names;
  return {
    ...values,
    rounds: Number(values.rounds),
    works: works.filter(({ name }) => chosen.includes(name)),
    scaling: chosen.includes("scaling"),
  };
}
