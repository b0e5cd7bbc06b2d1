import { Result } from "@mon/result";
import { eq, gt, inArray, sql, TransactionRollbackError } from "drizzle-orm";
import type { NodePgDatabase } from "drizzle-orm/node-postgres";
import { expect } from "vitest";
import { drizzleMysqlTarget, drizzlePostgresTarget, mysqlSchema, pgSchema } from "../support/orms.js";
import { boom, caught, errorOf } from "../support/outcomes.js";
import { describeTarget } from "../support/world.js";

const closed = { name: "TransactionClosedError" };

describeTarget(drizzlePostgresTarget, {
  builders(test) {
    const { notes, counters } = pgSchema;

    test("runs joins, subqueries and templates, and gives plain data", [], async ({ transact }) => {
      const result = await transact(async ({ client: db }) => {
        const inserted = await db.insert(notes).values({ id: 1 }).onConflictDoNothing().returning();
        await db
          .update(counters)
          .set({ total: sql`${counters.total} + ${5}` })
          .where(inArray(counters.id, db.select().from(notes)));
        const selectBusy = () => db.select().from(counters).where(gt(counters.total, 0));
        const busy = selectBusy().as("busy");
        const common = db.$with("common").as(selectBusy());
        return [
          inserted,
          await db.select({ id: notes.id, total: busy.total }).from(notes).innerJoin(busy, eq(busy.id, notes.id)),
          await db.with(common).select({ total: common.total }).from(common),
          (await db.execute(sql`SELECT total FROM ${selectBusy()} AS busy`)).rows,
          await db.select({ count: db.$count(counters) }).from(notes),
          await db.$count(notes),
        ];
      });

      expect(structuredClone(result.orElseThrow())).toEqual([
        [{ id: 1 }],
        [{ id: 1, total: 5 }],
        [{ total: 5 }],
        [{ total: 5 }],
        [{ count: 2 }],
        1,
      ]);
    });

    test("runs relational and prepared queries", [], async ({ transact, write }) => {
      const result = await transact(async (tx) => {
        await write(tx, 1);
        const byId = tx.client.query.counters.findFirst({ where: eq(counters.id, sql.placeholder("id")) }).prepare("by_id");
        return [await tx.client.query.notes.findMany({ with: { counter: true } }), await byId.execute({ id: 2 })];
      });

      expect(structuredClone(result.orElseThrow())).toEqual([[{ id: 1, counter: { id: 1, total: 0 } }], { id: 2, total: 0 }]);
    });

    test("takes no parameter for SQL", [], async ({ transact }) => {
      const echo = sql<string>`${sql.placeholder("sql")}::text`;
      const result = await transact(({ client }) => client.select({ echo }).from(counters).limit(1).execute({ sql: "commit" }));

      expect(result).toEqual(Result.ok([{ echo: "commit" }]));
    });

    test("rolls back on the client's rollback", [], async ({ transact, write, notes }) => {
      const result = await transact((tx) => write(tx, 1).then(() => (tx.client as unknown as { rollback(): never }).rollback()));

      expect(errorOf(result)).toBeInstanceOf(TransactionRollbackError);
      expect(await notes()).toEqual([]);
    });

    test("commits nothing of a loop through `with` that is aborted", [], async (world) => {
      const controller = new AbortController();
      let loop: unknown;
      const insertAll = async (db: NodePgDatabase<typeof pgSchema>) => {
        const common = db.$with("common").as(db.select().from(counters));
        for (let id = 1; id < 50; id++) {
          await db.with(common).insert(notes).values({ id });
          controller.abort(boom);
        }
      };
      const result = await world.transact((tx) => (loop = caught(() => insertAll(tx.client))), { signal: controller.signal });

      expect(errorOf(result)).toBe(boom);
      expect(await loop).toMatchObject(closed);
      expect(await world.notes()).toEqual([]);
    });

    test("still makes SQL text on a kept client", [], async ({ transact }) => {
      const db = (await transact((tx) => tx.client)).orElseThrow();

      expect(db.select().from(notes).toSQL().sql).toBe('select "id" from "notes"');
    });

    test("refuses what was built on a kept client", [], async ({ transact }) => {
      const db = (await transact((tx) => tx.client)).orElseThrow();
      const late = [
        () => db.query.notes.findMany(),
        () => db.select().from(notes).prepare("late").execute(),
        () => db.$count(notes),
        () => db._.session.execute(sql`SELECT 1`),
        () => db.transaction(async () => {}),
      ];

      for (const work of late) expect(await caught(work)).toMatchObject(closed);
    });
  },
});

describeTarget(drizzleMysqlTarget, {
  builders(test) {
    const { notes, counters } = mysqlSchema;

    test("runs upserts, joins, relational queries and iterators", [], async ({ transact }) => {
      const result = await transact(async ({ client: db }) => {
        await db.insert(notes).values({ id: 1 });
        await db
          .insert(counters)
          .values({ id: 1, total: 0 })
          .onDuplicateKeyUpdate({ set: { total: sql`total + ${5}` } });
        const busy = db.select().from(counters).where(gt(counters.total, 0)).as("busy");
        const iterated = [];
        for await (const row of db.select().from(notes).iterator()) iterated.push(row);
        return [
          await db.select({ total: busy.total }).from(notes).innerJoin(busy, eq(busy.id, notes.id)).for("update"),
          await db.query.counters.findFirst({ where: (counter, { eq }) => eq(counter.id, 2) }),
          iterated,
        ];
      });

      expect(structuredClone(result.orElseThrow())).toEqual([[{ total: 5 }], { id: 2, total: 0 }, [{ id: 1 }]]);
    });

    test("stops at the implicit commit of a template", [], async ({ transact, write, notes }) => {
      const result = await transact(async (tx) => {
        await write(tx, 1);
        await tx.client.execute(sql`${sql`TRUNCATE`} ${counters}`);
        await write(tx, 2);
      });

      expect(errorOf(result).name).toBe("CommitUnknownError");
      expect(await notes()).toEqual([1]);
    });

    test("refuses an iterator on a kept client", [], async ({ transact }) => {
      const db = (await transact((tx) => tx.client)).orElseThrow();

      expect(await caught(() => db.select().from(notes).iterator().next())).toMatchObject(closed);
    });
  },
});
