import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { version as esbuildVersion } from "esbuild";
import ts from "typescript";
import { chart } from "./chart.js";
import { table } from "./format.js";
import { losses } from "./losses.js";
import { fillMarkers } from "./markers.js";
import * as tables from "./tables.js";

/** @import { MeasuredWork } from "../speed/types.js" */
/** @import { Scaling } from "../scaling/measure.js" */
/** @import { Size } from "../size/measure.js" */

/** @param {string} file */
const inRepository = (file) => path.join(import.meta.dirname, "../../..", file);

/** @param {string} name */
function installed(name) {
  const { version } = JSON.parse(fs.readFileSync(inRepository(`bench/node_modules/${name}/package.json`), "utf8"));
  return `${name} ${version}`;
}

/** @type {(speed: MeasuredWork[], rounds: number) => string} */
function setup(speed, rounds) {
  const contenders = speed.flatMap((work) => work.contenders);
  const peers = new Set(contenders.filter(({ role }) => role === "peer").map(({ library }) => library));
  const serverVersion = contenders.find((contender) => contender.serverVersion)?.serverVersion;
  return table(
    ["Setup", ""],
    [
      ["Hardware", `${os.cpus()[0]?.model}, ${os.availableParallelism()} cores, ${Math.round(os.totalmem() / 2 ** 30)} GiB`],
      ["Runtime", `Node ${process.versions.node} on ${os.type()} ${os.arch()}`],
      ["mon", installed("@mon/core")],
      ["Peers", [...peers].map(installed).join(", ")],
      ["Database", `PostgreSQL ${serverVersion}, ${installed("pg")}`],
      ["Tools", `esbuild ${esbuildVersion}, TypeScript ${ts.version}`],
      ["Rounds", String(rounds)],
      [
        "Load average",
        `${os.loadavg()[1]?.toFixed(1)} over the last five minutes of the run, of which the run itself makes about 1`,
      ],
    ],
  );
}

/**
 * Puts the figures of a whole run into the benchmarks page and its chart, and gives their paths.
 *
 * @param {{ speed: MeasuredWork[], scaling: Scaling, size: Size, rounds: number }} figures
 */
export function writeDocs({ speed, scaling, size, rounds }) {
  const [pageFile, chartFile] = ["docs/benchmarks.md", "docs/benchmarks.svg"];
  const page = fillMarkers(fs.readFileSync(inRepository(pageFile), "utf8"), {
    speed: tables.speedTable(speed),
    losses: losses(speed, size.programs),
    programs: tables.programsTable(size.programs),
    entries: tables.entriesTable(size.entries),
    instantiations: tables.instantiationsTable(size.instantiations),
    scaling: `${tables.scalingTable(scaling.rows)}\n\n${tables.resultBytes(scaling.result)}`,
    sources: tables.sourcesTable(scaling.sources),
    contenders: tables.contendersTable(speed),
    setup: setup(speed, rounds),
  });
  fs.writeFileSync(inRepository(pageFile), page);
  fs.writeFileSync(inRepository(chartFile), chart(speed));
  return [pageFile, chartFile];
}
