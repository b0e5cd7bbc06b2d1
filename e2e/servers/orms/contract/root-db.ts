import { Result } from "@mon/result";
import { expect } from "vitest";
import { boom, caught, errorOf, fail, latch, story } from "../../managers/support/outcomes.js";
import type { OrmTopic } from "../support/suite.js";

export const rootDb: OrmTopic = (test) => {
  test("reads the transaction's own writes", [], async ({ transact, db, notes }) => {
    const result = await transact(async () => {
      await db.insert(1);
      return Result.error(await db.ids());
    });

    expect(result).toEqual(Result.error([1]));
    expect(await notes()).toEqual([]);
  });

  test("gives none of 200 transactions at once a query of another's", [], async ({ transact, db, notes }) => {
    const ids = Array.from({ length: 200 }, (_, id) => id);
    const results = await Promise.all(
      ids.map((id) =>
        transact(async () => {
          await db.insert(id);
          const seen = await db.run(`SELECT id FROM notes WHERE id = ${id} OR id % 2 = 1`);
          return id % 2 ? Result.error(seen) : seen;
        }),
      ),
    );

    expect(results).toEqual(ids.map((id) => (id % 2 ? Result.error([{ id }]) : Result.ok([{ id }]))));
    expect(await notes()).toEqual(ids.filter((id) => id % 2 === 0));
  });

  test("shares the transaction with other clients of the pool", [], async ({ transact, db, runBeside, notes }) => {
    const both = async (id: number) => {
      await db.insert(id);
      await runBeside(`INSERT INTO notes SELECT id + 1 FROM notes WHERE id = ${id}`);
      return db.ids();
    };

    expect(await transact(() => both(1))).toEqual(Result.ok([1, 2]));
    expect(errorOf(await transact(() => both(3).then(fail)))).toBe(boom);
    expect(await notes()).toEqual([1, 2]);
  });

  for (const [ending, end] of [
    ["commit", () => {}],
    ["rollback", fail],
  ] as const) {
    test(`refuses work that comes after the ${ending}, and does not give it to the pool`, [], async ({ transact, db, notes }) => {
      const ended = latch();
      const afterwards = async () => [
        await caught(() => db.insert(1)),
        await caught(() => db.ids()),
        await caught(() => db.transaction(async (inner) => inner.insert(2))),
      ];
      let late!: Promise<unknown[]>;
      await transact(() => ((late = ended.then(afterwards)), end()));
      // The next transaction has the same connection.
      const errors = await transact(() => (ended.open(), late.then((all) => all.map(story))));

      expect(errors).toEqual(Result.ok(Array(3).fill(expect.stringContaining("TransactionClosedError"))));
      expect(await notes()).toEqual([]);
    });
  }

  test("refuses what a step does after an abort", [], async ({ transact, db, notes }) => {
    const controller = new AbortController();
    const ended = latch();
    let late: unknown;
    const step = async () => {
      await db.insert(1);
      controller.abort(boom);
      await ended;
      await db.insert(2);
    };

    expect(errorOf(await transact(() => (late = caught(step)), { signal: controller.signal }))).toBe(boom);
    ended.open();
    expect(story(await late)).toContain("TransactionClosedError");
    expect(await notes()).toEqual([]);
  });
};
