import { Result } from "@mon/result";
import { Transactional } from "@mon/transactional";
import { expect } from "vitest";
import { boom, errorOf, fail } from "../support/outcomes.js";
import type { Topic } from "../support/world.js";

export const propagation: Topic = (test) => {
  test("joins the transaction of another manager over the same source", [], async ({ transact, subject, write, notes }) => {
    const inner = (id: number) => Transactional.of((tx) => write(tx, id)).withManager(subject.twin());
    await transact(() => inner(1).execute());
    await transact(() => inner(2).execute().then(fail));

    expect(await notes()).toEqual([1]);
  });

  test("rolls back when a joined transaction fails and the outer one carries on", [], async ({ transact, write, notes }) => {
    const result = await transact(async (tx) => {
      await transact((inner) => write(inner, 1).then(fail));
      await write(tx, 2);
    });

    expect(errorOf(result)).toMatchObject({ name: "RolledBackError", cause: boom });
    expect(await notes()).toEqual([]);
  });

  test('runs "mandatory" only inside a transaction', [], async ({ transact, write, notes }) => {
    const mandatory = (id: number) => transact((tx) => write(tx, id), { propagation: "mandatory" });

    expect(errorOf(await mandatory(1)).name).toBe("PropagationError");
    expect(await transact(() => mandatory(2))).toEqual(Result.ok());
    expect(await notes()).toEqual([2]);
  });

  test('starts a transaction for "savepoint" and "new" where there is none', [], async ({ transact, write, notes }) => {
    await transact((tx) => write(tx, 1), { propagation: "savepoint" });
    await transact((tx) => write(tx, 2), { propagation: "new" });

    expect(await notes()).toEqual([1, 2]);
  });

  test('commits "new" whatever becomes of the outer one', ["server"], async ({ transact, manager, write, notes }) => {
    await transact(async () => {
      await transact(() => write(manager, 1), { propagation: "new" });
      await write(manager, 2).then(fail);
    });

    expect(await notes()).toEqual([1]);
  });

  test('fails "new" at once where there is one connection', ["one connection"], async ({ transact, write }) => {
    const result = await transact(() => transact((tx) => write(tx, 1), { propagation: "new" }));

    expect(errorOf(result).name).toBe("PropagationError");
  });

  test("refuses an inner transaction that asks for stronger isolation", [], async ({ transact }) => {
    const inner = () => transact(() => "ran", { isolation: "repeatable read" });

    expect(errorOf(await transact(inner)).name).toBe("PropagationError");
    expect(await transact(inner, { isolation: "serializable" })).toEqual(Result.ok("ran"));
  });
};
