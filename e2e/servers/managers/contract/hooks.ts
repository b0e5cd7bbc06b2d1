import { Result } from "@mon/result";
import { currentTransaction } from "@mon/transactional";
import { expect } from "vitest";
import { boom, fail } from "../support/outcomes.js";
import type { Topic } from "../support/world.js";

export const hooks: Topic = (test) => {
  test("runs afterCommit in order, outside the transaction, with the connection returned", [], async (world) => {
    const seen: unknown[] = [];
    await world.transact((tx) => {
      tx.afterCommit(async () => seen.push(world.subject.checkedOut(), await world.notes()));
      tx.afterRollback(() => seen.push("rolled back"));
      tx.afterCommit(() => seen.push(currentTransaction(world.manager)));
      return world.write(tx, 1);
    });

    expect(seen).toEqual([0, [1], undefined]);
  });

  test("runs afterRollback with the connection returned", [], async ({ transact, subject, write, notes }) => {
    const seen: unknown[] = [];
    await transact((tx) => {
      tx.afterCommit(() => seen.push("committed"));
      tx.afterRollback(async () => seen.push(subject.checkedOut(), await notes()));
      return write(tx, 1).then(fail);
    });

    expect(seen).toEqual([0, []]);
  });

  test("keeps the result and runs the other hooks when one fails", [], async ({ transact, write, notes, cleanupErrors }) => {
    const result = await transact((tx) => {
      tx.afterCommit(fail);
      tx.afterCommit(() => transact((next) => write(next, 2)));
      return write(tx, 1);
    });

    expect(result).toEqual(Result.ok());
    expect(cleanupErrors.splice(0)).toEqual([boom]);
    expect(await notes()).toEqual([1, 2]);
  });
};
