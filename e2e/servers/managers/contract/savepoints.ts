import { Result } from "@mon/result";
import { expect } from "vitest";
import { boom, caught, errorOf, fail, latch, story } from "../support/outcomes.js";
import type { Topic, World } from "../support/world.js";

const savepoint = { propagation: "savepoint" } as const;

export const savepoints: Topic = (test) => {
  test("undoes only its own writes when a query in it fails", [], async ({ transact, write, notes, errors }) => {
    const result = await transact(async (tx) => {
      await write(tx, 1);
      const inner = await transact((inner) => write(inner, 2).then(() => write(inner, 1)), savepoint);
      expect(story(errorOf(inner))).toMatch(errors.duplicate);
      await write(tx, 3);
    });

    expect(result).toEqual(Result.ok());
    expect(await notes()).toEqual([1, 3]);
  });

  test("nests, and goes with the savepoint around it", [], async ({ transact, manager, write, notes }) => {
    const nested = (id: number, then?: () => unknown) => transact(() => write(manager, id).then(then), savepoint);
    await transact(async () => {
      await nested(1, () => nested(2, fail).then(() => "carried on"));
      await nested(3, () => nested(4).then(fail));
    });

    expect(await notes()).toEqual([1]);
  });

  test("fails on its own when its step swallows an error that aborts the transaction", ["postgres"], async (world) => {
    const { transact, write, notes } = world;
    const result = await transact(async (tx) => {
      await write(tx, 1);
      return errorOf(await transact((inner) => caught(() => write(inner, 1)), savepoint)).name;
    });

    expect(result).toEqual(Result.ok("RolledBackError"));
    expect(await notes()).toEqual([1]);
  });

  test("runs side by side one at a time, and drops the failed one's afterCommit", [], async ({ transact, write, notes }) => {
    const hooks: string[] = [];
    const sibling = (id: number) =>
      transact(async (tx) => {
        tx.afterCommit(() => hooks.push(`committed ${id}`));
        tx.afterRollback(() => hooks.push(`rolled back ${id}`));
        await write(tx, id);
        if (id === 2) fail();
      }, savepoint);

    expect(await transact(() => Promise.all([1, 2, 3].map(sibling)))).toEqual(
      Result.ok([Result.ok(), Result.error(boom), Result.ok()]),
    );
    expect(await notes()).toEqual([1, 3]);
    expect(hooks).toEqual(["committed 1", "rolled back 2", "committed 3"]);
  });

  test("counts a write through the outer client in its step as its own", [], async ({ transact, write, notes }) => {
    const result = await transact(async (outer) => {
      await transact(() => write(outer, 1).then(fail), savepoint);
      await write(outer, 2);
    });

    expect(result).toEqual(Result.ok());
    expect(await notes()).toEqual([2]);
  });

  /** Has the parent run `sql` while a savepoint is open that then fails. */
  const meanwhile = ({ transact, run }: World, sql: string) =>
    transact(async (tx) => {
      const [opened, finish] = [latch(), latch()];
      const inner = transact(() => (opened.open(), finish.then(fail)), savepoint);
      await opened;
      await run(tx, sql);
      finish.open();
      await inner;
    });

  test("fails the whole transaction if its rollback takes a write of the parent's", [], async (world) => {
    expect(errorOf(await meanwhile(world, "INSERT INTO notes VALUES (1)")).name).toBe("RolledBackError");
    expect(await world.notes()).toEqual([]);
  });

  test("lets the parent read meanwhile", ["statement text"], async (world) => {
    expect(await meanwhile(world, "SELECT count(*) FROM notes")).toEqual(Result.ok());
  });
};
