import { Result } from "@mon/result";
import { expect } from "vitest";
import { boom, caught, errorOf, fail, story } from "../support/outcomes.js";
import type { Need } from "../support/target.js";
import type { Topic, World } from "../support/world.js";

/** Writes note 1, runs `sql`, writes note 2, and swallows the errors of all that. */
async function around({ transact, write, run, notes }: World, sql: string, end: () => unknown = () => {}) {
  const hooks: string[] = [];
  const result = await transact(
    async (tx) => {
      tx.afterCommit(() => hooks.push("afterCommit"));
      tx.afterRollback(() => hooks.push("afterRollback"));
      await write(tx, 1);
      await caught(() => run(tx, sql));
      await caught(() => write(tx, 2));
      end();
    },
    { retry: { when: (error) => (error as Error).name === "CommitUnknownError", onRetry: () => hooks.push("retry") } },
  );
  return { result, hooks, notes: await notes() };
}

const unknown = { result: { error: { name: "CommitUnknownError", retryable: false } }, hooks: [] };

export const endings: Topic = (test) => {
  test("rolls back when COMMIT is refused", ["deferred constraints"], async (world) => {
    const { result, ...rest } = await around(world, "INSERT INTO replies VALUES (99)");

    expect(story(errorOf(result))).toMatch(/foreign ?key/i);
    expect(errorOf(result)).not.toHaveProperty("_tag");
    expect(rest).toEqual({ hooks: ["afterRollback"], notes: [] });
  });

  test("names the first error when a step swallows one that aborts the transaction", ["postgres"], async (world) => {
    const { result, ...rest } = await around(world, "INSERT INTO notes VALUES (1)");

    expect(errorOf(result).name).toBe("RolledBackError");
    expect(story(errorOf(result).cause)).toMatch(world.errors.duplicate);
    expect(rest).toEqual({ hooks: ["afterRollback"], notes: [] });
  });

  for (const database of ["mysql", "sqlite"] as const) {
    test("commits when a step swallows an error that leaves the transaction standing", [database], async (world) => {
      expect(await around(world, "INSERT INTO notes VALUES (1)")).toEqual({
        result: Result.ok(),
        hooks: ["afterCommit"],
        notes: [1, 2],
      });
    });
  }

  test("lets no write persist after a swallowed OR ROLLBACK", ["sqlite"], async (world) => {
    const { result, ...rest } = await around(world, "INSERT OR ROLLBACK INTO notes VALUES (1)");

    expect(errorOf(result).name).toBe("RolledBackError");
    expect(story(errorOf(result).cause)).toMatch(world.errors.duplicate);
    expect(rest).toEqual({ hooks: ["afterRollback"], notes: [] });
  });

  test("carries on after a user's own rollback to a savepoint", [], async ({ transact, write, run, notes }) => {
    const result = await transact(async (tx) => {
      await write(tx, 1);
      await run(tx, "SAVEPOINT mine");
      await write(tx, 2);
      await caught(() => write(tx, 1));
      await run(tx, "ROLLBACK TO SAVEPOINT mine");
    });

    expect(result).toEqual(Result.ok());
    expect(await notes()).toEqual([1]);
  });

  test("says that the outcome is unknown after a user's own COMMIT", [], async (world) => {
    expect(await around(world, "/* mine */ commit")).toMatchObject({ ...unknown, notes: [1] });
  });

  test("says that the outcome is unknown after a user's own ROLLBACK", [], async (world) => {
    expect(await around(world, "ROLLBACK")).toMatchObject({ ...unknown, notes: [] });
  });

  test("ranks a user's own COMMIT above the step's error", [], async (world) => {
    const outcome = await around(world, "COMMIT", fail);

    expect(outcome).toMatchObject({ ...unknown, notes: [1] });
    expect(errorOf(outcome.result).cause).toBe(boom);
  });

  test("sees a COMMIT inside a savepoint", [], async ({ transact, write, run, notes }) => {
    const result = await transact(async (tx) => {
      await write(tx, 1);
      await transact((inner) => run(inner, "COMMIT").then(fail), { propagation: "savepoint" });
    });

    expect(errorOf(result).name).toBe("CommitUnknownError");
    expect(await notes()).toEqual([1]);
  });

  for (const database of ["postgres", "sqlite"] as const) {
    for (const sql of ["SELECT 1; COMMIT", "SELECT 1; COMMIT; BEGIN", "SELECT 1; COMMIT; INSERT INTO notes VALUES (1)"]) {
      test(`sees the COMMIT in ${sql}`, [database, "no single statements"], async (world) => {
        expect(await around(world, ` ${sql}`, fail)).toMatchObject({ ...unknown, notes: [1] });
      });
    }

    test("rolls DDL back", [database], async (world) => {
      expect(await around(world, "CREATE TABLE extra (id INT)", fail)).toMatchObject({ result: { error: boom }, notes: [] });
      expect(story(await caught(() => world.observer.run("SELECT id FROM extra")))).toMatch(/extra/);
    });
  }

  for (const sql of [
    "CREATE TABLE extra (id INT)",
    "CREATE TABLE notes (id INT)",
    "ANALYZE TABLE notes",
    "BEGIN",
    "EXECUTE IMMEDIATE 'CREATE TABLE extra (id INT)'",
  ]) {
    for (const [outcome, end] of [
      ["succeeds", undefined],
      ["fails", fail],
    ] as const) {
      // On a lent connection, BEGIN opens the ORM's own transaction.
      const needs: Need[] = sql === "BEGIN" ? ["mysql", "no lent connections"] : ["mysql"];
      test(`says that the outcome is unknown when a step ${outcome} after ${sql}`, needs, async (world) => {
        expect(await around(world, sql, end)).toMatchObject({ ...unknown, notes: [1] });
      });
    }
  }

  test("says that the outcome is unknown when DDL times out on a lock", ["mysql"], async (world) => {
    await world.rival("BEGIN", "SELECT id FROM counters");

    expect(await around(world, "ALTER TABLE counters NOWAIT ADD more INT")).toMatchObject({ ...unknown, notes: [1] });
  });

  test("rolls back after a temporary table, which commits nothing", ["mysql"], async (world) => {
    expect(await around(world, "CREATE TEMPORARY TABLE scratch (id INT)", fail)).toMatchObject({
      result: { error: boom },
      notes: [],
    });
  });
};
