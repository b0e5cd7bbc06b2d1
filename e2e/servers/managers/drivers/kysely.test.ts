import { Result } from "@mon/result";
import { CamelCasePlugin, type Kysely, sql } from "kysely";
import { expect } from "vitest";
import { kyselyTargets, type Tables } from "../support/orms.js";
import { boom, caught, errorOf, fail } from "../support/outcomes.js";
import { describeTarget, type Topic } from "../support/world.js";

type Client = Kysely<Tables>;

const builders: Topic<Client> = (test) => {
  test("runs joins, subqueries and templates, and gives plain data", [], async ({ transact, write }) => {
    const result = await transact(async (tx) => {
      const db = tx.client;
      await write(tx, 1);
      await db
        .updateTable("counters")
        .set({ total: sql`total + ${5}` })
        .where("id", "in", db.selectFrom("notes").select("id"))
        .execute();
      const busy = db.selectFrom("counters").selectAll().where("total", ">", 0);
      return [
        await db.selectFrom("notes").innerJoin(busy.as("busy"), "busy.id", "notes.id").select(["notes.id", "total"]).execute(),
        await db
          .with("busy", () => busy)
          .selectFrom("busy")
          .select(db.fn.max("total").as("most"))
          .executeTakeFirstOrThrow(),
        (await sql`SELECT total FROM ${busy} AS busy`.execute(db)).rows,
        (await db.executeQuery(busy.compile())).rows,
      ];
    });

    expect(structuredClone(result.orElseThrow())).toEqual([
      [{ id: 1, total: 5 }],
      { most: 5 },
      [{ total: 5 }],
      [{ id: 1, total: 5 }],
    ]);
  });

  test("carries on after an error of Kysely's own", [], async ({ transact, write, notes }) => {
    await transact(async (tx) => {
      await caught(() => tx.client.selectFrom("notes").selectAll().executeTakeFirstOrThrow());
      await write(tx, 1);
    });

    expect(await notes()).toEqual([1]);
  });

  test("streams", [], async ({ transact }) => {
    const result = await transact(async ({ client }) => {
      const ids = [];
      for await (const { id } of client.selectFrom("counters").select("id").orderBy("id").stream(1)) ids.push(id);
      return ids;
    });

    expect(result).toEqual(Result.ok([1, 2]));
  });

  test("refuses what was built on a kept client", [], async ({ transact }) => {
    const db = (await transact((tx) => tx.client)).orElseThrow().withPlugin(new CamelCasePlugin());
    const select = db.selectFrom("notes").selectAll();

    for (const late of [() => select.execute(), () => select.stream().next(), () => db.schema.dropTable("notes").execute()])
      expect(await caught(late)).toHaveProperty("name", "TransactionClosedError");
  });

  const create = (db: Client) =>
    db.schema
      .createTable("extra")
      .addColumn("id", "integer", (column) => column.notNull())
      .execute();

  test("rolls a schema builder's work back", ["postgres"], async ({ transact }) => {
    expect(errorOf(await transact((tx) => create(tx.client).then(fail)))).toBe(boom);
    expect(await transact((tx) => create(tx.client).then(() => "created"))).toEqual(Result.ok("created"));
  });

  test("stops at a schema builder's implicit commit", ["mysql"], async ({ transact, write, notes }) => {
    const result = await transact((tx) =>
      write(tx, 1)
        .then(() => create(tx.client))
        .then(() => write(tx, 2)),
    );

    expect(errorOf(result).name).toBe("CommitUnknownError");
    expect(await notes()).toEqual([1]);
  });
};

for (const target of kyselyTargets) describeTarget(target, { builders });
