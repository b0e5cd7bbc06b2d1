import { Result } from "@mon/result";
import { expect } from "vitest";
import type { Sqlite } from "../support/drivers.js";
import { boom, caught, errorOf, fail } from "../support/outcomes.js";
import type { Topic } from "../support/world.js";

/** What holds for the statements of both SQLite drivers. */
export const statements: Topic<Sqlite> = (test) => {
  test("answers synchronously", [], async ({ transact }) => {
    const result = await transact(({ client }) => [client.prepare("SELECT total FROM counters WHERE id = ?").get(1)]);

    expect(result).toMatchObject({ value: [{ total: 0 }] });
  });

  test("refuses a statement that was kept past the end", [], async ({ transact, notes }) => {
    const insert = (await transact(({ client }) => client.prepare("INSERT INTO notes VALUES (?)"))).orElseThrow();

    expect(await caught(() => insert.run(1))).toHaveProperty("name", "TransactionClosedError");
    expect(await notes()).toEqual([]);
  });

  test("ends with an iterator left unfinished", [], async ({ transact, write, notes }) => {
    const leave = (client: Sqlite) => void client.prepare("SELECT id FROM counters").iterate().next();

    expect(await transact((tx) => write(tx, 1).then(() => leave(tx.client)))).toEqual(Result.ok());
    expect(errorOf(await transact((tx) => write(tx, 2).then(() => (leave(tx.client), fail()))))).toBe(boom);
    expect(await notes()).toEqual([1]);
  });

  test("takes in a statement that was prepared on the database itself", [], async ({ transact, subject, notes }) => {
    const insert = (subject.source as Sqlite).prepare("INSERT INTO notes VALUES (?)");
    await transact(() => insert.run(1));
    await transact(() => (insert.run(2), fail()));

    expect(await notes()).toEqual([1]);
  });

  test("sees a COMMIT made on the database itself", [], async ({ transact, subject, write, notes }) => {
    const result = await transact((tx) => write(tx, 1).then(() => ((subject.source as Sqlite).exec("COMMIT"), fail())));

    expect(errorOf(result).name).toBe("CommitUnknownError");
    expect(await notes()).toEqual([1]);
  });

  test("leaves alone a transaction that mon did not begin", [], async ({ transact, subject, notes }) => {
    const db = subject.source as Sqlite;
    db.exec("BEGIN; INSERT INTO notes VALUES (1)");

    expect(errorOf(await transact(fail)).message).toMatch(/within a transaction/);
    db.exec("COMMIT");
    expect(await notes()).toEqual([1]);
  });

  test("refuses to close the database from a step", [], async ({ transact }) => {
    expect(errorOf(await transact(({ client }) => client.close())).message).toMatch(/Do not call close/);
  });
};
