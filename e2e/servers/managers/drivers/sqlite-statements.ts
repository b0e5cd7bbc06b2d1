import { Result } from "@mon/result";
import type { Tx } from "@mon/transactional";
import { expect } from "vitest";
import type { Sqlite } from "../support/drivers.js";
import { boom, caught, errorOf, fail, forever } from "../support/outcomes.js";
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

  for (const ending of ["is aborted", "throws"]) {
    test(`lets a savepoint that ${ending} in mid-iteration fail on its own`, [], async ({ transact, write, notes }) => {
      const controller = new AbortController();
      let rows!: Iterator<unknown>;
      const leave = async (tx: Tx<Sqlite>) => {
        await write(tx, 2);
        (rows = tx.client.prepare("SELECT id FROM counters").iterate()).next();
        if (ending === "throws") fail();
        controller.abort(boom);
        await forever();
      };
      const result = await transact(async (tx) => {
        await write(tx, 1);
        expect(errorOf(await transact(leave, { propagation: "savepoint", signal: controller.signal }))).toBe(boom);
        await write(tx, 3);
      });

      expect(result).toEqual(Result.ok());
      expect(await caught(() => rows.next())).toMatchObject(ending === "throws" ? { name: "TransactionClosedError" } : boom);
      expect(await notes()).toEqual([1, 3]);
    });
  }

  test("lets a savepoint that times out in mid-iteration fail on its own", [], async ({ transact, write, notes }) => {
    const stall = ({ client }: Tx<Sqlite>) => (client.prepare("SELECT id FROM counters").iterate().next(), forever());
    await transact(async (tx) => {
      expect(errorOf(await transact(stall, { propagation: "savepoint", timeout: 20 })).name).toBe("TimeoutError");
      await write(tx, 1);
    });

    expect(await notes()).toEqual([1]);
  });

  test("fails an iterator that was left unfinished, and no other", [], async ({ transact }) => {
    const result = await transact(({ client }) => {
      const [whole, left] = [1, 2].map(() => client.prepare("SELECT id FROM counters").iterate());
      return { rows: [...(whole as IterableIterator<unknown>)], whole, left };
    });
    const { rows, whole, left } = result.orElseThrow();

    expect([rows.length, whole?.next().done]).toEqual([2, true]);
    expect(await caught(() => left?.next())).toHaveProperty("name", "TransactionClosedError");
  });

  test("sees a COMMIT and a BEGIN made on the database itself", [], async ({ transact, subject, write, notes }) => {
    const result = await transact(async (tx) => {
      await write(tx, 1);
      (subject.source as Sqlite).exec("COMMIT; BEGIN");
      await write(tx, 2);
    });

    expect(errorOf(result).name).toBe("CommitUnknownError");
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
