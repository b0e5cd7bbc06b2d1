import { Result } from "@mon/result";
import { expect, vi } from "vitest";
import { boom, caught, errorOf, fail, forever, latch, story } from "../../managers/support/outcomes.js";
import type { Repository } from "../support/orm.js";
import type { OrmTopic } from "../support/suite.js";

const insert = (id: number) => async (inner: Repository) => void (await inner.insert(id));
const insertAndFail = (id: number) => (inner: Repository) => insert(id)(inner).then(fail);

/** Matches the story of a BEGIN that was refused. MikroORM's Knex hides why, and complains at the next query. */
export const refusedBegin = (why: string) => expect.stringMatching(`${why}|Transaction query already complete`);

/** Begins a transaction of the ORM's, has it insert a note, and keeps it open until `end` is called. */
export async function held(db: Repository, id: number) {
  const [written, told] = [latch(), latch()];
  let ending = () => {};
  const outcome = caught(() =>
    db.transaction(async (inner) => {
      await inner.insert(id);
      written.open();
      await told.then(() => ending());
    }),
  );
  await Promise.race([written, outcome]);
  return { end: (how = ending) => ((ending = how), told.open(), outcome) };
}

export const ownTransactions: OrmTopic = (test) => {
  test("commits and rolls back for real outside mon's", [], async ({ db, notes }) => {
    await db.transaction(insert(1));

    expect(await caught(() => db.transaction(insertAndFail(2)))).toBe(boom);
    expect(await notes()).toEqual([1]);
  });

  test("commits nothing inside mon's", [], async ({ transact, db, notes }) => {
    const result = await transact(async () => {
      await db.transaction(insert(1));
      await (db.save ?? db.insert)(2);
      return Result.error(await db.ids());
    });

    expect(result).toEqual(Result.error([1, 2]));
    expect(await notes()).toEqual([]);
  });

  test("undoes only the level that fails, however deep", ["nested transactions"], async ({ transact, db, notes }) => {
    const result = await transact(() =>
      db.transaction(async (outer) => {
        await outer.insert(1);
        await caught(() => outer.transaction((middle) => middle.transaction(insert(2)).then(fail)));
        await outer.transaction(async (middle) => {
          await caught(() => middle.transaction(insertAndFail(3)));
          await caught(() => middle.transaction(insert(1)));
          await middle.transaction(insert(4));
        });
        await outer.insert(5);
      }),
    );

    expect(result).toEqual(Result.ok());
    expect(await notes()).toEqual([1, 4, 5]);
  });

  test("has those that begin together take turns, and each fail on its own", [], async ({ transact, db, notes }) => {
    const warned = vi.spyOn(process, "emitWarning");
    const ids = Array.from({ length: 20 }, (_, id) => id);
    const result = await transact(() =>
      Promise.all(ids.map((id) => caught(() => db.transaction(id % 2 ? insertAndFail(id) : insert(id))))),
    );
    const warnings = warned.mock.calls.map(([warning]) => String(warning));
    warned.mockRestore();

    expect(result).toEqual(Result.ok(ids.map((id) => (id % 2 ? boom : undefined))));
    expect(await notes()).toEqual(ids.filter((id) => id % 2 === 0));
    expect(warnings).toEqual([]);
  });

  test("keeps the others' writes when the database refuses one of those", [], async ({ transact, db, notes, errors }) => {
    const result = await transact(() => Promise.all([1, 1, 2].map((id) => caught(() => db.transaction(insert(id))).then(story))));

    expect(result).toEqual(Result.ok(["", expect.stringMatching(errors.duplicate), ""]));
    expect(await notes()).toEqual([1, 2]);
  });

  test("keeps every save that is made side by side", [], async ({ transact, db, notes }) => {
    const ids = [1, 2, 3, 4, 5];

    expect(await transact(() => Promise.all(ids.map(db.save ?? db.insert)))).toMatchObject({ ok: true });
    expect(await notes()).toEqual(ids);
  });

  test("runs one that the root db begins inside another", [], async ({ transact, db, notes }) => {
    const result = await transact(() =>
      db.transaction(async (outer) => {
        await outer.insert(1);
        await Promise.all([caught(() => db.transaction(insertAndFail(2))), db.transaction(insert(3))]);
      }),
    );

    expect(result).toEqual(Result.ok());
    expect(await notes()).toEqual([1, 3]);
  });

  test("runs inside a savepoint of mon's, and goes with it", [], async ({ transact, db, notes }) => {
    const result = await transact(async () => {
      await transact(() => db.transaction(insert(1)), { propagation: "savepoint" });
      await transact(() => db.transaction(insert(2)).then(fail), { propagation: "savepoint" });
    });

    expect(result).toEqual(Result.ok());
    expect(await notes()).toEqual([1]);
  });

  test("has a savepoint of mon's, and a joined transaction, run inside it", [], async ({ transact, db, notes }) => {
    const result = await transact(() =>
      db.transaction(async (inner) => {
        await inner.insert(1);
        await transact(() => insertAndFail(2)(db), { propagation: "savepoint" });
        await transact(() => insert(3)(db), { propagation: "savepoint" });
        await transact(() => insert(4)(db));
      }),
    );

    expect(result).toEqual(Result.ok());
    expect(await notes()).toEqual([1, 3, 4]);
  });

  for (const [ending, end, kept] of [
    ["commits", () => {}, [1, 2]],
    ["rolls back", fail, [1]],
  ] as const) {
    test(`lets one commit while a later one is open, which then ${ending}`, [], async ({ transact, db, notes }) => {
      const result = await transact(async () => {
        const [first, second] = [await held(db, 1), await held(db, 2)];
        expect(await first.end()).toBeUndefined();
        await second.end(end);
      });

      expect(result).toEqual(Result.ok());
      expect(await notes()).toEqual(kept);
    });
  }

  for (const [whose, write] of [
    ["the step's", (db: Repository) => insert(2)(db)],
    ["a finished one's", (db: Repository) => db.transaction(insert(2))],
    ["an open one's", (db: Repository) => held(db, 2)],
  ] as const) {
    test(`fails the whole when its rollback takes ${whose} write`, [], async ({ transact, db, notes }) => {
      const result = await transact(async () => {
        const first = await held(db, 1);
        const other = await write(db);
        await first.end(fail);
        await other?.end();
      });

      expect(errorOf(result).name).toBe("RolledBackError");
      expect(await notes()).toEqual([]);
    });
  }

  test("fails on its own though the step reads meanwhile", ["statement text"], async ({ transact, db, notes }) => {
    const result = await transact(async () => {
      await db.insert(1);
      const own = await held(db, 2);
      await db.ids();
      return own.end(fail);
    });

    expect(result).toEqual(Result.ok(boom));
    expect(await notes()).toEqual([1]);
  });

  test("refuses its commit after a swallowed error, and the transaction goes on", ["postgres"], async (world) => {
    const { transact, db, notes } = world;
    const result = await transact(async () => {
      await db.insert(1);
      const error = await caught(() => db.transaction((inner) => insert(2)(inner).then(() => caught(() => inner.insert(1)))));
      await db.insert(3);
      return error;
    });

    expect(result).toEqual(Result.ok(expect.any(Error)));
    expect(await notes()).toEqual([1, 3]);
  });

  test("may ask for no more isolation than the running transaction has", [], async ({ transact, db, notes }) => {
    const asking = (id: number) => db.transaction(insert(id), { isolation: "serializable" });
    const refused = await transact(async () => {
      const error = await caught(() => asking(1));
      await db.transaction(insert(2), { isolation: "read committed" });
      return story(error);
    });

    expect(refused).toEqual(Result.ok(refusedBegin("PropagationError.*serializable")));
    expect(await transact(() => asking(3), { isolation: "serializable" })).toEqual(Result.ok());
    expect(await notes()).toEqual([2, 3]);
  });

  test("goes with a transaction that is aborted while it is open", [], async ({ transact, db, notes }) => {
    const controller = new AbortController();
    let own!: Awaited<ReturnType<typeof held>>;
    const step = async () => {
      own = await held(db, 1);
      controller.abort(boom);
      await forever();
    };

    expect(errorOf(await transact(step, { signal: controller.signal }))).toBe(boom);
    expect(await own.end()).toBeInstanceOf(Error);
    expect(await notes()).toEqual([]);
  });
};
