import { Result } from "@mon/result";
import { sandbox } from "@mon/transactional/testing";
import { expect } from "vitest";
import { boom, caught, errorOf, fail, latch } from "../../managers/support/outcomes.js";
import type { Repository } from "../support/orm.js";
import type { OrmTopic } from "../support/suite.js";

const many = Array.from({ length: 500 }, (_, id) => id);
const fill = (db: Repository) => db.run(`INSERT INTO notes VALUES ${many.map((id) => `(${id})`).join()}`);

/** Reads the stream until it ends, or until `onRow` gives `false`. */
async function read(db: Repository, onRow: () => unknown = () => {}): Promise<number[]> {
  const ids: number[] = [];
  for await (const id of db.stream?.() ?? []) {
    ids.push(id);
    if ((await onRow()) === false) break;
  }
  return ids;
}

export const streams: OrmTopic = (test) => {
  test("reads the transaction's own writes, which then goes on", ["streams"], async ({ transact, db, notes }) => {
    const result = await transact(async () => {
      await fill(db);
      const ids = await read(db);
      await db.run("DELETE FROM notes WHERE id > 0");
      return ids;
    });

    expect(result).toEqual(Result.ok(many));
    expect(await notes()).toEqual([0]);
  });

  test("reads inside the ORM's own transaction", ["streams"], async ({ transact, db }) => {
    expect(await transact(() => db.transaction((inner) => fill(inner).then(() => read(inner))))).toEqual(Result.ok(many));
  });

  test("commits after a stream that was left early", ["streams"], async ({ transact, db, notes }) => {
    expect(await transact(() => fill(db).then(() => read(db, () => false)))).toEqual(Result.ok([0]));
    expect(await notes()).toEqual(many);
  });

  test("rolls back when the reader throws", ["streams"], async ({ transact, db, notes }) => {
    expect(errorOf(await transact(() => fill(db).then(() => read(db, fail))))).toBe(boom);
    expect(await notes()).toEqual([]);
  });

  test("never ends as if whole after an abort", ["streams"], async ({ transact, db, notes }) => {
    const controller = new AbortController();
    const ended = latch();
    let reading!: Promise<number[]>;
    const step = () => (reading = fill(db).then(() => read(db, () => (controller.abort(boom), ended))));

    expect(errorOf(await transact(step, { signal: controller.signal }))).toBe(boom);
    ended.open();
    // A driver may have had all the rows before the abort.
    expect(await reading.catch(() => many)).toEqual(many);
    expect(await notes()).toEqual([]);
  });

  test("refuses one that starts after the end", ["streams"], async ({ transact, db }) => {
    const ended = latch();
    let late: unknown;
    await transact(() => void (late = ended.then(() => caught(() => read(db)))));
    ended.open();

    expect(await late).toHaveProperty("name", "TransactionClosedError");
  });

  test("reads in a sandbox, inside a transaction and outside", ["streams"], async ({ manager, transact, db }) => {
    const box = await sandbox(manager);
    try {
      await fill(db);
      expect(await read(db)).toEqual(many);
      expect(await read(db, () => false)).toEqual([0]);
      expect(await transact(() => read(db))).toEqual(Result.ok(many));
    } finally {
      await box.rollback();
    }
  });
};
