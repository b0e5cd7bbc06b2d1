import { Result } from "@mon/result";
import { Transactional, type TransactionOptions, type Tx } from "@mon/transactional";
import { expect } from "vitest";
import { boom, caught, errorOf, fail, latch, story } from "../support/outcomes.js";
import type { Topic, World } from "../support/world.js";

type Collide = (tx: Tx, bumpOther: (through?: Pick<Tx, "client">) => Promise<unknown>, own: number) => unknown;

/** Runs two transactions that each bump a counter, and then reach for the other's. The server chooses the victim. */
export async function deadlock({ transact, bump }: World, collide: Collide, options?: TransactionOptions<unknown>) {
  const holding = [latch(), latch()];
  const committed: number[] = [];
  const party = (own: number) =>
    transact(async (tx) => {
      // A second attempt waits for the winner, so that they cannot collide again.
      if (tx.attempt > 1) await Promise.race(parties);
      tx.afterCommit(() => committed.push(tx.attempt));
      await bump(tx, own);
      holding[own - 1]?.open();
      await Promise.all(holding);
      await collide(tx, (through = tx) => bump(through, 3 - own), own);
    }, options);
  const parties: Promise<Result<void, unknown>>[] = [party(1), party(2)];
  const results = await Promise.all(parties);
  return { committed, failures: results.filter(({ ok }) => !ok).map(errorOf), winner: results.findIndex(({ ok }) => ok) + 1 };
}

export const conflicts: Topic = (test) => {
  test("gives a deadlock's victim the driver's error, and does not retry unasked", ["server"], async (world) => {
    const { failures } = await deadlock(world, (_, bumpOther) => bumpOther());

    expect(failures.map(story)).toEqual([expect.stringMatching(world.errors.deadlock)]);
    expect(await world.totals()).toEqual([1, 1]);
  });

  test("lets no write persist after a swallowed deadlock, queued or later", ["server"], async (world) => {
    const { failures, winner } = await deadlock(world, async (tx, bumpOther, own) => {
      await Promise.allSettled([bumpOther(), world.write(tx, own)]);
      await caught(() => world.write(tx, own * 10));
    });

    expect(failures).toMatchObject([{ name: "RolledBackError" }]);
    expect(story(failures[0]?.cause)).toMatch(world.errors.deadlock);
    expect(await world.notes()).toEqual([winner, winner * 10]);
  });

  const ways: Record<string, (world: World) => Collide> = {
    "that a step throws": () => (_, bumpOther) => bumpOther(),
    "that a step swallows": () => (_, bumpOther) => caught(bumpOther),
    "that a step maps": () => (_, bumpOther) => bumpOther().catch(fail),
    "in a savepoint, from the outermost level": (world) => (_, bumpOther) =>
      world.transact(bumpOther, { propagation: "savepoint", retry: { onRetry: fail } }),
  };
  for (const [way, collide] of Object.entries(ways)) {
    test(`retries a deadlock ${way}`, ["server"], async (world) => {
      expect(await deadlock(world, collide(world), { retry: {} })).toMatchObject({ failures: [], committed: [1, 2] });
      expect(await world.totals()).toEqual([2, 2]);
    });
  }

  test("retries a deadlock with autocommit off", ["mysql"], async (world) => {
    const collide: Collide = (tx, bumpOther) => world.run(tx, "SET autocommit = 0").then(() => bumpOther());

    expect(await deadlock(world, collide, { retry: {} })).toMatchObject({ failures: [], committed: [1, 2] });
  });

  for (const [database, setUp] of [
    ["postgres", "SELECT 1"],
    ["mysql", "SET innodb_snapshot_isolation = ON"],
  ] as const) {
    test("retries a serialization failure", [database, "server"], async ({ transact, run, bump, observer, totals }) => {
      const result = await transact(
        async (tx) => {
          await run(tx, setUp);
          await run(tx, "SELECT total FROM counters");
          if (tx.attempt === 1) await observer.run("UPDATE counters SET total = 10 WHERE id = 1");
          await bump(tx, 1);
          return tx.attempt;
        },
        { isolation: "repeatable read", retry: {} },
      );

      expect(result).toEqual(Result.ok(2));
      expect(await totals()).toEqual([11, 0]);
    });
  }

  test("retries a serialization failure at COMMIT", ["postgres", "server"], async (world) => {
    const rival = await world.rival(
      "BEGIN ISOLATION LEVEL SERIALIZABLE",
      "SELECT * FROM counters",
      "INSERT INTO notes VALUES (1)",
    );
    const finished: number[] = [];
    const result = await world.transact(
      async (tx) => {
        await world.run(tx, "SELECT * FROM notes");
        await world.bump(tx, 1);
        if (tx.attempt === 1) await rival.run("COMMIT");
        finished.push(tx.attempt);
      },
      { isolation: "serializable", retry: {} },
    );

    expect({ result, finished }).toEqual({ result: Result.ok(), finished: [1, 2] });
    expect(await world.totals()).toEqual([1, 0]);
  });

  test("keeps the transaction after a lock wait timeout", ["mysql"], async ({ transact, run, write, rival, notes }) => {
    await rival("BEGIN", "UPDATE counters SET total = 1");
    const result = await transact(async (tx) => {
      await write(tx, 1);
      return story(await caught(() => run(tx, "SELECT id FROM counters FOR UPDATE NOWAIT")));
    });

    expect(result).toEqual(Result.ok(expect.stringMatching(/ER_LOCK_WAIT_TIMEOUT/)));
    expect(await notes()).toEqual([1]);
  });

  for (const [moment, hold] of [
    ["BEGIN", "BEGIN IMMEDIATE"],
    ["COMMIT", "BEGIN; SELECT * FROM notes"],
  ] as const) {
    test(
      `fails on a file that is busy at ${moment}, and retries if asked`,
      ["sqlite"],
      async ({ transact, write, observer, notes }) => {
        await observer.run(hold);

        expect(story(errorOf(await transact((tx) => write(tx, 1))))).toMatch(/database is locked/);
        const retry = { onRetry: () => observer.run("ROLLBACK") };
        expect(await transact((tx) => write(tx, 2).then(() => tx.attempt), { retry })).toEqual(Result.ok(2));
        expect(await notes()).toEqual([2]);
      },
    );
  }

  test("retries what `when` adds, and nothing else", [], async ({ manager, write, notes }) => {
    const attempts: number[] = [];
    const recipe = Transactional.of((tx) => (attempts.push(tx.attempt), write(tx, 1))).map(fail);
    await recipe.withManager(manager, { retry: {} }).execute();

    expect(errorOf(await recipe.withManager(manager, { retry: { when: (error) => error === boom } }).execute())).toBe(boom);
    expect(attempts).toEqual([1, 1, 2, 3]);
    expect(await notes()).toEqual([]);
  });
};
