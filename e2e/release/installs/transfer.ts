import { expect } from "vitest";
import { fixtures, lend, writeFiles } from "../scratch/files.js";
import { run } from "../scratch/shell.js";

/** Checks that an application commits one transfer on PGlite, and rolls back the half of another that breaks a constraint. */
export async function expectTransfer(app: string, prefix?: string) {
  lend(writeFiles(app, fixtures("installs/fixtures", prefix)), ["@electric-sql/pglite"]);
  expect(JSON.parse(await run(app, "node transfer.js"))).toEqual({ outcomes: ["committed", "23514"], balances: [70, 30] });
}
