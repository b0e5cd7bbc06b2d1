import pg from "pg";
import { expect, it, onTestFinished } from "vitest";
import { loadCopies } from "../../fast/model/copies.js";
import { report, schedules } from "../../fast/model/explore.js";
import { askedSchedules, firstSeed } from "../../fast/model/settings.js";
import { serverUrl } from "../../support/urls.js";
import { createTable, onPostgres } from "./postgres.js";

const count = askedSchedules ?? 300;

it(`keeps its promises on PostgreSQL in ${count} schedules`, { timeout: 120_000 + count * 1_000 }, async () => {
  const pool = new pg.Pool({ connectionString: serverUrl("POSTGRES_URL"), max: 40 }).on("error", () => {});
  onTestFinished(() => pool.query("DROP TABLE model_rows").then(() => pool.end()));
  await pool.query(`DROP TABLE IF EXISTS model_rows; ${createTable}`);

  for await (const run of schedules(await loadCopies(import.meta.url), onPostgres(pool), firstSeed, count)) {
    if (run.world.violations.length > 0) expect.fail(report(run));
  }
});
