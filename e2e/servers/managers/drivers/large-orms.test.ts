import { AsyncLocalStorage } from "node:async_hooks";
import type { EntityManager as MikroManager } from "@mikro-orm/postgresql";
import { Result } from "@mon/result";
import type { Tx } from "@mon/transactional";
import type { Prisma } from "@prisma/client";
import type { TransactionSql } from "postgres-3";
import type { Sequelize } from "sequelize";
import { expect } from "vitest";
import { deadlock } from "../contract/conflicts.js";
import { nesting } from "../contract/nesting.js";
import { MikroNote, mikroTarget, Note, postgresJsTarget, prismaTarget } from "../support/large-orms.js";
import { sequelizeTargets, typeormTargets } from "../support/large-orms.js";
import { boom, caught, errorOf, fail, forever, latch, story } from "../support/outcomes.js";
import type { Target } from "../support/target.js";
import { describeTarget, eventually, type Topic, type World } from "../support/world.js";

const closed = { name: "TransactionClosedError" };
const request = new AsyncLocalStorage<string>();

/** Aborts a transaction while `work` waits in a query for note 2, and lets that query go on once the abort is answered. */
async function abortAtSecondNote<Client>(world: World<Client>, work: (tx: Tx<Client>) => unknown, inSavepoint = false) {
  const rival = await world.rival("BEGIN", "INSERT INTO notes VALUES (2)");
  const controller = new AbortController();
  let abandoned: unknown;
  const abortable = () =>
    world.transact((tx) => (abandoned = caught(() => work(tx))), {
      signal: controller.signal,
      propagation: inSavepoint ? "savepoint" : "join",
    });
  const result = inSavepoint ? world.transact((tx) => abortable().then(() => world.write(tx, 9))) : abortable();
  await world.untilBlocked();
  controller.abort(boom);
  await rival.run("ROLLBACK");
  await abandoned;

  expect(await result).toEqual(inSavepoint ? Result.ok() : Result.error(boom));
  await eventually(() => expect(world.subject.checkedOut()).toBe(0));
  expect(await world.notes()).toEqual(inSavepoint ? [9] : []);
}

const everyOrm: Topic = (test) => {
  test("commits a success and rolls a failure back", [], async ({ transact, write, notes }) => {
    expect(await transact((tx) => write(tx, 1))).toEqual(Result.ok());
    expect(errorOf(await transact((tx) => write(tx, 2).then(fail)))).toBe(boom);
    expect(await notes()).toEqual([1]);
  });

  for (const inSavepoint of [false, true]) {
    test(`commits nothing of a loop that is aborted${inSavepoint ? " in a savepoint" : ""}`, [], async (world) => {
      const loop = async (tx: Tx) => {
        for (let id = 1; id < 9; id++) await caught(() => world.write(tx, id));
      };
      await abortAtSecondNote(world, loop, inSavepoint);
    });
  }

  test("commits nothing of a loop that times out", [], async ({ transact, write, notes, subject }) => {
    let loop: unknown;
    const insertAll = async (tx: Tx) => {
      for (let id = 2_000; id < 100_000; id++) await write(tx, id);
    };

    expect(errorOf(await transact((tx) => (loop = caught(() => insertAll(tx))), { timeout: 100 })).name).toBe("TimeoutError");
    await loop;
    await eventually(() => expect(subject.checkedOut()).toBe(0));
    expect(await notes()).toEqual([]);
  });

  test("commits no write that is made while ROLLBACK is on its way", [], async ({ transact, write, notes, proxy }) => {
    const sent = proxy.silenceReply(/rollback(?! to)/i);
    let kept!: Tx;
    const result = transact((tx) => write((kept = tx), 1).then(fail));
    await sent;
    const late = caught(() => write(kept, 2));
    await new Promise(setImmediate);
    proxy.restore();

    expect(errorOf(await result)).toBe(boom);
    expect(await late).toBeDefined();
    expect(await notes()).toEqual([]);
  });

  test("refuses a kept client inside the next transaction", [], async ({ transact, write, notes }) => {
    const kept = (await transact((tx) => tx)).orElseThrow();

    expect((await transact(() => caught(() => write(kept, 1)))).orElseThrow()).toBeDefined();
    expect(await notes()).toEqual([]);
  });

  test("retries a deadlock", [], async (world) => {
    expect(await deadlock(world, (_, bumpOther) => bumpOther(), { retry: {} })).toMatchObject({
      failures: [],
      committed: [1, 2],
    });
    expect(await world.totals()).toEqual([2, 2]);
  });

  test("retries a deadlock that a step swallows, and keeps no write after it", [], async (world) => {
    const carryOn = (tx: Tx, bumpOther: () => unknown, own: number) => caught(bumpOther).then(() => world.write(tx, own));

    expect(await deadlock(world, carryOn, { retry: {} })).toMatchObject({ failures: [], committed: [1, 2] });
    expect([await world.totals(), await world.notes()]).toEqual([
      [2, 2],
      [1, 2],
    ]);
  });

  test("knows that a refused COMMIT did not happen", ["postgres"], async ({ transact, run, write, notes }) => {
    let rolledBack = false;
    const result = await transact(async (tx) => {
      tx.afterRollback(() => (rolledBack = true));
      await write(tx, 1);
      await run(tx, "INSERT INTO replies VALUES (7)");
    });

    expect(errorOf(result).name).not.toBe("CommitUnknownError");
    expect([rolledBack, await notes()]).toEqual([true, []]);
  });

  test("does not commit after a swallowed error", ["postgres"], async ({ transact, write, notes }) => {
    const result = await transact((tx) => write(tx, 1).then(() => caught(() => write(tx, 1))));

    expect(errorOf(result).name).toBe("RolledBackError");
    expect(await notes()).toEqual([]);
  });

  test("stops at an implicit commit", ["mysql"], async ({ transact, write, run, notes }) => {
    const result = await transact(async (tx) => {
      await write(tx, 1);
      await run(tx, "CREATE TABLE extra (id INT)");
      await write(tx, 2);
    });

    expect(errorOf(result).name).toBe("CommitUnknownError");
    expect(await notes()).toEqual([1]);
  });

  test('keeps "new" apart, and shows the steps their caller\'s context', [], async ({ transact, write, notes }) => {
    const step = async (tx: Tx) => {
      await write(tx, 1);
      await transact((inner) => write(inner, 2), { propagation: "new" });
      return Result.error(request.getStore());
    };

    expect(await request.run("mine", () => transact(step))).toEqual(Result.error("mine"));
    expect(await notes()).toEqual([2]);
  });

  test("returns the connection when a nested transaction hangs", ["nested transactions"], async (world) => {
    const controller = new AbortController();
    const hang = (client: unknown) => world.write({ client }, 1).then(() => (controller.abort(boom), forever()));

    expect(errorOf(await world.transact((tx) => world.subject.nest?.(tx.client, hang), { signal: controller.signal }))).toBe(
      boom,
    );
    expect(await world.notes()).toEqual([]);
  });
};

/** For the ORMs whose recipe the manual prints. */
const settings: Topic = (test) => {
  test("begins with the isolation level", ["postgres"], async ({ transact, run }) => {
    const result = await transact((tx) => run(tx, "SELECT current_setting('transaction_isolation') AS level"), {
      isolation: "serializable",
    });

    expect(result).toEqual(Result.ok([{ level: "serializable" }]));
  });

  test("writes nothing when it is to be read-only", [], async ({ transact, write, notes }) => {
    // TypeORM, and Sequelize on MariaDB, refuse to begin.
    const refusal = /read.only|characteristics can't be changed/i;

    expect(story(errorOf(await transact((tx) => write(tx, 1), { readOnly: true })))).toMatch(refusal);
    expect(await notes()).toEqual([]);
  });
};

/** Declares the tests for every ORM, and these of its own. */
function describeOrm<Client>(target: Target<Client>, own: Topic<Client>, more: Record<string, Topic> = {}) {
  describeTarget(target, { "every ORM": everyOrm, ...more, own } as Record<string, Topic<Client>>);
}

for (const target of typeormTargets) {
  describeOrm(
    target,
    (test) => {
      const threeNotes = () => [1, 2, 3].map((id) => ({ id }));

      for (const inSavepoint of [false, true]) {
        test(`commits nothing of a call of several statements${inSavepoint ? " in a savepoint" : ""}`, [], (world) =>
          abortAtSecondNote(world, (tx) => tx.client.getRepository(Note).save(threeNotes(), { chunk: 1 }), inSavepoint),
        );
      }

      test("commits only after a call that nobody awaited", [], async ({ transact, notes }) => {
        expect(await transact((tx) => void tx.client.save(Note, threeNotes(), { chunk: 1 }))).toEqual(Result.ok());
        expect(await notes()).toEqual([1, 2, 3]);
      });

      test("fails if a savepoint would take a part of its parent's call", [], async ({ transact, run, notes }) => {
        const result = await transact((tx) => {
          const saving = tx.client.save(Note, threeNotes(), { chunk: 1 });
          return transact((inner) => saving.then(() => run(inner, "SELECT 1")).then(fail), { propagation: "savepoint" }).then(
            () => {},
          );
        });

        expect(errorOf(result).name).toBe("RolledBackError");
        expect(await notes()).toEqual([]);
      });

      test("runs builders, and gives entities that outlive the transaction", [], async ({ transact }) => {
        const result = await transact(async ({ client }) => {
          const made = await client.save(client.create(Note, { id: 1 }));
          await client.createQueryBuilder().insert().into(Note).values({ id: 2 }).execute();
          const found = await client.getRepository(Note).createQueryBuilder("note").where("note.id = :id", { id: 2 }).getMany();
          return [made, ...found, client.getRepository(Note).create({ id: 3 })];
        });

        expect(result.orElseThrow().map((note) => note.describe())).toEqual(["note 1", "note 2", "note 3"]);
      });

      test("refuses every way to a kept connection", [], async ({ transact }) => {
        const { client, repository } = (
          await transact(({ client }) => ({ client, repository: client.getRepository(Note) }))
        ).orElseThrow();
        const late = [
          repository.insert({ id: 1 }),
          repository.manager.insert(Note, { id: 1 }),
          client.queryRunner?.query("SELECT 1"),
          client.query.call(client, "SELECT 1"),
          client.query.bind(client)("SELECT 1"),
          client.getRepository(Note).createQueryBuilder().getMany(),
        ];

        for (const work of late) expect(await caught(() => work)).toMatchObject(closed);
      });

      test("claims no rollback when a write was queued behind a deadlock", ["mysql"], async (world) => {
        const both = (tx: Tx, bumpOther: () => unknown, own: number) =>
          Promise.allSettled([bumpOther(), world.write(tx as never, own)]);

        expect((await deadlock(world as World, both, { retry: {} })).failures).toMatchObject([{ name: "CommitUnknownError" }]);
      });
    },
    { nesting, settings },
  );
}

describeOrm(
  postgresJsTarget,
  (test) => {
    test("runs fragments, helpers, cursors and queries that start at once", [], async ({ transact }) => {
      const result = await transact(async ({ client: sql }) => {
        await sql`INSERT INTO ${sql("notes")} ${sql([{ id: 1 }, { id: 2 }])}`;
        const started = sql`SELECT id FROM notes WHERE ${[sql`id > ${1}`, sql`AND id IN ${sql([1, 2])}`] as never}`.execute();
        const seen: unknown[] = [typeof started.cancel, [...(await started)]];
        for await (const rows of sql`SELECT id FROM notes ORDER BY id`.cursor()) seen.push(...rows);
        return [...seen, [...(await sql`SELECT ${sql.json({ a: 1 })}::jsonb`.values())]];
      });

      expect(result).toEqual(Result.ok(["function", [{ id: 2 }], { id: 1 }, { id: 2 }, [[{ a: 1 }]]]));
    });

    test("commits nothing after a statement has failed in a savepoint of mon's", [], async ({ transact, write, notes }) => {
      const result = await transact(async (tx) => {
        await write(tx, 1);
        await transact((inner) => write(inner, 1), { propagation: "savepoint" });
      });

      expect(errorOf(result)).toMatchObject({ code: "23505" });
      expect(await notes()).toEqual([]);
    });

    test("closes a cursor that is read after an abort", [], async ({ transact }) => {
      const controller = new AbortController();
      const read = async ({ client: sql }: Tx<TransactionSql>) => {
        for await (const rows of sql`SELECT generate_series(1, 1000000)`.cursor()) if (rows.length > 0) controller.abort(boom);
      };

      expect(errorOf(await transact(read, { signal: controller.signal }))).toBe(boom);
    });

    test("sends no query that was built before the end", [], async ({ transact, notes }) => {
      const { queries } = (
        await transact(({ client: sql }) => ({ queries: [1, 2].map((id) => sql`INSERT INTO notes VALUES (${id})`) }))
      ).orElseThrow();

      expect(await caught(() => queries[0])).toMatchObject(closed);
      expect(await caught(() => queries[1]?.execute())).toMatchObject(closed);
      expect(await notes()).toEqual([]);
    });
  },
  { nesting },
);

for (const target of sequelizeTargets) {
  describeOrm(
    target,
    (test) => {
      test("takes in what finds the transaction through CLS", [], async ({ transact, subject, notes }) => {
        const create = (id: number) => (subject.source as Sequelize).model("Note").create({ id });

        expect(errorOf(await transact(() => create(1).then(() => create(2).then(fail))))).toBe(boom);
        expect(await transact(() => create(3))).toMatchObject({ ok: true });
        expect(await notes()).toEqual([3]);
      });

      test("retries a deadlock that comes through CLS", [], async (world) => {
        const collide = (_: Tx, __: unknown, own: number) =>
          (world.subject.source as Sequelize).query(`UPDATE counters SET total = total + 1 WHERE id = ${3 - own}`);

        expect(await deadlock(world as World, collide, { retry: {} })).toMatchObject({ failures: [], committed: [1, 2] });
        expect(await world.totals()).toEqual([2, 2]);
      });

      test("cannot stop a write through CLS that comes after the end", [], async ({ transact, subject, notes }) => {
        const over = latch();
        let late: unknown;
        const result = await transact(() => {
          late = over.then(() => (subject.source as Sequelize).model("Note").create({ id: 1 }));
          throw boom;
        });
        over.open();
        await late;

        expect([errorOf(result), await notes()]).toEqual([boom, [1]]);
      });

      test("fails after a swallowed deadlock through CLS, which on MariaDB is such an end", [], async (world) => {
        const sequelize = world.subject.source as Sequelize;
        const collide = async (tx: Tx, _: unknown, own: number) => {
          await caught(() => sequelize.query(`UPDATE counters SET total = total + 1 WHERE id = ${3 - own}`));
          await caught(() => (world as World).write(tx, own * 10));
          await caught(() => sequelize.model("Note").create({ id: own }));
        };
        const { failures, winner } = await deadlock(world as World, collide);

        expect(failures).toMatchObject([{ name: "RolledBackError" }]);
        expect(await world.notes()).toEqual([...(world.can("mysql") ? [1, 2] : [winner]), winner * 10]);
      });

      test("says that the outcome is unknown after the client's commit", [], async ({ transact, write, notes }) => {
        expect(errorOf(await transact((tx) => write(tx, 1).then(() => tx.client.commit()))).name).toBe("CommitUnknownError");
        expect(await notes()).toEqual([1]);
      });
    },
    { settings },
  );
}

describeOrm(
  mikroTarget,
  (test) => {
    test("takes in what is done on the root entity manager", [], async ({ transact, subject, notes }) => {
      const em = subject.source as MikroManager;
      const create = async (id: number) => em.persist(em.create(MikroNote, { id })).flush();

      expect(errorOf(await transact(() => create(1).then(fail)))).toBe(boom);
      expect(await transact(() => create(2))).toEqual(Result.ok());
      expect(await notes()).toEqual([2]);
    });

    test("flushes at the end, and gives entities that outlive the transaction", [], async ({ transact, notes }) => {
      const result = await transact(({ client }) => client.getRepository(MikroNote).create({ id: 1 }));

      expect([result.orElseThrow().describe(), await notes()]).toEqual(["note 1", [1]]);
    });

    test("commits nothing of a flush that is aborted", [], (world) =>
      abortAtSecondNote(world, ({ client }) => ([1, 2, 3].forEach((id) => client.create(MikroNote, { id })), client.flush())),
    );
  },
  { nesting, settings },
);

describeOrm(prismaTarget, (test) => {
  test("runs templates and relations, and each query once", [], async ({ transact }) => {
    const result = await transact(async ({ client }) => {
      const creating = client.note.create({ data: { id: 1 } });
      await creating;
      return [
        await creating,
        await client.note.findUnique({ where: { id: 1 } }).replies(),
        await client.$queryRaw`SELECT ${1}::int AS one`,
      ];
    });

    expect(result).toEqual(Result.ok([{ id: 1 }, [], [{ one: 1 }]]));
  });

  test("retries a deadlock in a model's query", [], async (world) => {
    const collide = ({ client }: Tx, _: unknown, own: number) =>
      (client as Prisma.TransactionClient).counter.update({ where: { id: 3 - own }, data: { total: { increment: 1 } } });

    expect(await deadlock(world as World, collide, { retry: {} })).toMatchObject({ failures: [], committed: [1, 2] });
  });
});
