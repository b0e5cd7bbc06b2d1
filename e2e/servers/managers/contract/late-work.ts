import { Result } from "@mon/result";
import type { Tx } from "@mon/transactional";
import { expect } from "vitest";
import { boom, caught, errorOf, fail, latch } from "../support/outcomes.js";
import type { Topic } from "../support/world.js";

const closed = { name: "TransactionClosedError" };

export const lateWork: Topic = (test) => {
  test("refuses a kept client, also inside the next transaction", ["no root db"], async ({ transact, write, run, notes }) => {
    const kept: Tx[] = [];
    await transact((tx) => kept.push(tx));
    await transact((tx) => (kept.push(tx), fail()));

    for (const tx of kept) {
      expect(await caught(() => write(tx, 1))).toMatchObject(closed);
      expect(await caught(() => run(tx, "SELECT 1"))).toMatchObject(closed);
      expect(await transact(() => caught(() => write(tx, 2)))).toMatchObject({ value: closed });
    }
    expect(await notes()).toEqual([]);
  });

  test('lets only "new" start a transaction in a stale context', [], async ({ transact, manager, write, notes, surfaced }) => {
    const ended = latch();
    const afterwards = async () => [
      surfaced(await caught(() => write(manager, 1))),
      errorOf(await transact((tx) => write(tx, 2))),
      errorOf(await transact((tx) => write(tx, 3), { propagation: "savepoint" })),
      await transact((tx) => write(tx, 4), { propagation: "new" }),
    ];
    let late: unknown;
    await transact(() => void (late = ended.then(afterwards)));
    ended.open();

    expect(await late).toMatchObject([closed, closed, closed, { ok: true }]);
    expect(await notes()).toEqual([4]);
  });

  test("lets no write of a sibling through after one has failed", [], async ({ transact, write, notes, surfaced }) => {
    let sibling: Promise<unknown> | undefined;
    const result = await transact((tx) => {
      sibling = caught(async () => {
        for (let id = 1; id < 500; id++) await write(tx, id);
      });
      return Promise.all([sibling, write(tx, 0).then(fail)]);
    });

    expect(errorOf(result)).toBe(boom);
    expect(surfaced(await sibling)).toMatchObject(closed);
    expect(await notes()).toEqual([]);
  });

  test("commits only after the queries and inner transactions that nobody awaited", [], async ({ transact, write, notes }) => {
    const result = await transact((tx) => {
      void write(tx, 1);
      void transact((inner) => write(inner, 2).then(() => write(inner, 3)));
    });

    expect(result).toEqual(Result.ok());
    expect(await notes()).toEqual([1, 2, 3]);
  });
};
