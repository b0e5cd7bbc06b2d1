// `pnpm size`: fails if a size or instantiation budget is exceeded.
import { entriesTable, instantiationsTable, programsTable } from "./report/tables.js";
import { measureSize } from "./size/measure.js";

const { programs, entries, instantiations } = await measureSize();
console.log([entriesTable(entries), programsTable(programs), instantiationsTable(instantiations)].join("\n\n"));

if (![...programs, instantiations].every(({ met }) => met)) {
  console.error("\nA budget is exceeded.");
  process.exitCode = 1;
}
