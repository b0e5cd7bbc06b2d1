import { Result } from "@mon/result";
import { currentTransaction, Transactional } from "@mon/transactional";
import { expect } from "vitest";
import { boom, caught, errorOf, fail, latch, story } from "../support/outcomes.js";
import type { Topic } from "../support/world.js";

export const basics: Topic = (test) => {
  test("commits every step, and gives the last value", [], async ({ manager, write, notes }) => {
    const result = await Transactional.of((tx) => write(tx, 1))
      .flatMap(() => Transactional.of((tx) => write(tx, 2)))
      .map((_, tx) => tx.attempt)
      .withManager(manager)
      .execute();

    expect(result).toEqual(Result.ok(1));
    expect(await notes()).toEqual([1, 2]);
  });

  test("shows no write to others before it commits", ["second connection"], async ({ transact, write, notes }) => {
    expect(await transact((tx) => write(tx, 1).then(notes))).toEqual(Result.ok([]));
  });

  test("rolls back when a step throws, even undefined", [], async ({ transact, write, notes }) => {
    expect(errorOf(await transact((tx) => write(tx, 1).then(fail)))).toBe(boom);
    expect(errorOf(await transact((tx) => write(tx, 2).then(() => Promise.reject(undefined)))).name).toBe("ThrownValueError");
    expect(await notes()).toEqual([]);
  });

  test("rolls back when a step gives an error Result", [], async ({ transact, write, notes }) => {
    expect(await transact((tx) => write(tx, 1).then(() => Result.error("late")))).toEqual(Result.error("late"));
    expect(await notes()).toEqual([]);
  });

  test("rolls back with the driver's error when a query fails", [], async ({ transact, write, notes, errors }) => {
    const error = errorOf(await transact((tx) => write(tx, 1).then(() => write(tx, 1))));

    expect(story(error)).toMatch(errors.duplicate);
    expect(error).not.toHaveProperty("_tag");
    expect(await notes()).toEqual([]);
  });

  test("undoes no write in recover", [], async ({ manager, write, notes }) => {
    const recipe = Transactional.of((tx) => write(tx, 1).then(fail)).recover(() => Transactional.of((tx) => write(tx, 2)));

    expect(await recipe.withManager(manager).execute()).toEqual(Result.ok());
    expect(await notes()).toEqual([1, 2]);
  });

  test("refuses writes with readOnly, in that transaction only", [], async ({ transact, run, write, notes, errors }) => {
    expect(await transact((tx) => run(tx, "SELECT id FROM notes"), { readOnly: true })).toEqual(Result.ok([]));
    expect(story(errorOf(await transact((tx) => write(tx, 1), { readOnly: true })))).toMatch(errors.readOnly);
    await transact((tx) => write(tx, 2));

    expect(await notes()).toEqual([2]);
  });

  const isolations = ["serializable", "repeatable read", "read committed", "read uncommitted"] as const;

  test("takes every isolation level", [], async ({ transact, write, notes }) => {
    for (const [id, isolation] of isolations.entries()) await transact((tx) => write(tx, id), { isolation });

    expect(await notes()).toEqual([0, 1, 2, 3]);
  });

  test("sets the isolation, for that transaction only", ["postgres"], async ({ transact, run }) => {
    for (const isolation of [...isolations, undefined]) {
      const result = await transact((tx) => run(tx, "SHOW transaction_isolation"), { isolation });
      expect(result).toEqual(Result.ok([{ transaction_isolation: isolation ?? "read committed" }]));
    }
  });

  test("sees others' writes as its isolation says, and by default as the server's does", ["mysql"], async (world) => {
    const rival = await world.rival();
    const seen = [];
    for (const isolation of ["repeatable read", "read committed", "read uncommitted", undefined] as const) {
      await rival.run("DELETE FROM notes");
      const result = await world.transact(
        async (tx) => {
          await world.run(tx, "SELECT id FROM notes");
          for (const sql of ["INSERT INTO notes VALUES (1)", "BEGIN", "INSERT INTO notes VALUES (2)"]) await rival.run(sql);
          return (await world.run(tx, "SELECT id FROM notes")).length;
        },
        { isolation },
      );
      await rival.run("ROLLBACK");
      seen.push(result);
    }

    expect(seen).toEqual([0, 1, 2, 0].map((count) => Result.ok(count)));
  });

  test(
    "gives the running transaction to code that was not passed it",
    [],
    async ({ transact, manager, subject, write, notes }) => {
      const result = await transact(async (tx) => {
        await write(manager, 1);
        return [currentTransaction(manager) === tx, currentTransaction(subject.twin()) === tx, manager.client === tx.client];
      });
      await transact(() => write(manager, 2).then(fail));

      expect(result).toEqual(Result.ok([true, true, true]));
      expect(await notes()).toEqual([1]);
    },
  );

  test("gives the pool or database as the client outside a transaction", [], async ({ manager, subject, write, notes }) => {
    await write(manager, 1);

    expect(currentTransaction(manager)).toBeUndefined();
    expect(manager.client).toBe(subject.source);
    expect(await notes()).toEqual([1]);
  });

  test("keeps concurrent transactions apart, however few the connections", [], async ({ transact, manager, write, notes }) => {
    const ids = Array.from({ length: 12 }, (_, id) => id);
    const results = await Promise.all(ids.map((id) => transact(() => write(manager, id).then(() => id % 2 && fail()))));

    expect(results.map(({ ok }) => ok)).toEqual(ids.map((id) => id % 2 === 0));
    expect(await notes()).toEqual([0, 2, 4, 6, 8, 10]);
  });

  test("queues the transactions of all managers over one handle", ["one connection"], async ({ subject, write }) => {
    const events: string[] = [];
    const logged = (id: number) =>
      Transactional.of((tx) => (events.push(`start ${id}`), write(tx, id)))
        .peek(() => events.push(`end ${id}`))
        .withManager(subject.twin())
        .execute();
    await Promise.all([logged(1), logged(2)]);

    expect(events).toEqual(["start 1", "end 1", "start 2", "end 2"]);
  });

  test("refuses manager.client while someone else's transaction is open", ["sqlite"], async ({ transact, manager }) => {
    const [begun, finish] = [latch(), latch()];
    const other = transact(() => (begun.open(), finish));
    await begun;

    expect(await caught(() => manager.client)).toHaveProperty("name", "PropagationError");
    finish.open();
    await other;
  });
};
