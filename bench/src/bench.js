// `pnpm bench`: fails on a wrong checksum or an exact limit. A timing is only shown, as it depends on the machine.
import { parseOptions, usage } from "./options.js";
import { checksumsTable, contendersTable, resultBytes, scalingTable, sourcesTable, speedTable } from "./report/tables.js";
import { measureScaling } from "./scaling/measure.js";
import { hasExtraRoundTrips } from "./speed/judge.js";
import { measureSpeed } from "./speed/measure.js";

/** @param {string} text */
const print = (text) => console.log(`\n${text}`);

/** @param {import("./options.js").Run} options */
async function bench(options) {
  const speed = await measureSpeed(options.works, options);
  if (speed.length > 0) print(options.check ? checksumsTable(speed) : `${contendersTable(speed)}\n\n${speedTable(speed)}`);

  const scaling = options.scaling ? await measureScaling(options) : undefined;
  if (scaling?.rows.length) print(`${scalingTable(scaling.rows)}\n\n${sourcesTable(scaling.sources)}`);
  if (scaling) print(resultBytes(scaling.result));

  if (options.write && scaling) {
    // These load the compiler and the bundler, which no other run needs.
    const { measureSize } = await import("./size/measure.js");
    const { writeDocs } = await import("./report/docs.js");
    print(`Wrote ${writeDocs({ speed, scaling, size: await measureSize(), rounds: options.rounds }).join(" and ")}`);
  }

  if (speed.some(hasExtraRoundTrips)) throw new Error("mon makes more round trips than hand-written code");
  if (scaling?.result.met === false) throw new Error("A Result takes more memory than a plain object");
}

// The process outlives Ctrl-C in order to stop its server.
const interruption = new AbortController();
for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(name, () => interruption.abort());

try {
  const options = parseOptions(process.argv.slice(2));
  if (options.help) console.log(usage);
  else await bench({ ...options, signal: interruption.signal });
} catch (error) {
  if (interruption.signal.aborted) console.error("Interrupted");
  else console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
