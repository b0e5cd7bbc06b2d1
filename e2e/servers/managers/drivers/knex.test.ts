import { Result } from "@mon/result";
import type { Knex } from "knex";
import { expect } from "vitest";
import { deadlock } from "../contract/conflicts.js";
import { knexTargets } from "../support/orms.js";
import { boom, caught, errorOf, fail } from "../support/outcomes.js";
import { describeTarget, type Topic, type World } from "../support/world.js";

const builders: Topic<Knex.Transaction> = (test) => {
  test("runs joins, subqueries and raw fragments, and gives plain data", [], async ({ transact }) => {
    const result = await transact(async ({ client: trx }) => {
      await trx
        .insert({ id: trx.raw("? + 1", [0]) })
        .into("notes")
        .onConflict("id")
        .ignore();
      await trx("counters")
        .update({ total: trx.raw("?? + ?", ["total", 5]) })
        .whereIn("id", trx("notes").select("id"));
      const busy = trx("counters").where((builder) => builder.where("total", ">", 0));
      return [
        await trx("notes").join(busy.clone().as("busy"), "busy.id", "notes.id").select("notes.id", trx.ref("total").as("sum")),
        await trx.with("busy", busy.clone()).from("busy").max({ most: "total" }).first(),
        await trx
          .from(trx.raw("? AS busy", [busy.clone()]))
          .whereRaw("? IS NOT NULL", [trx.fn.now()])
          .pluck("total"),
        await trx("notes")
          .select({ total: busy.clone().select("total") })
          .catch(fail)
          .finally(() => {}),
      ];
    });

    expect(structuredClone(result.orElseThrow())).toEqual([[{ id: 1, sum: 5 }], { most: 5 }, [5], [{ total: 5 }]]);
  });

  test("takes in queries given `transacting`, and batch inserts", [], async ({ transact, subject, notes }) => {
    const knex = subject.source as Knex;
    const writeFour = async (trx: Knex.Transaction, id: number) => {
      await knex("notes").transacting(trx).insert({ id });
      await knex.raw("INSERT INTO notes VALUES (?)", [id + 1]).transacting(trx);
      await knex.batchInsert("notes", [{ id: id + 2 }]).transacting(trx);
      await trx.batchInsert("notes", [{ id: id + 3 }]);
    };

    expect(await transact((tx) => writeFour(tx.client, 1))).toEqual(Result.ok());
    expect(errorOf(await transact((tx) => writeFour(tx.client, 5).then(fail)))).toBe(boom);
    expect(await notes()).toEqual([1, 2, 3, 4]);
  });

  test("lets no write persist after a deadlock swallowed in a query given `transacting`", [], async (world) => {
    const from = (table: string, trx: unknown) => (world.subject.source as Knex)(table).transacting(trx as Knex.Transaction);
    const { failures, winner } = await deadlock(world as World, async ({ client }, _, own) => {
      await caught(() =>
        from("counters", client)
          .where({ id: 3 - own })
          .increment("total"),
      );
      await caught(() => from("notes", client).insert({ id: own }));
    });

    expect(failures).toMatchObject([{ name: "RolledBackError" }]);
    expect(await world.notes()).toEqual([winner]);
  });

  test("streams", [], async ({ transact }) => {
    const result = await transact(({ client }) => client("counters").select("id").orderBy("id").stream().toArray());

    expect(result).toEqual(Result.ok([{ id: 1 }, { id: 2 }]));
  });

  test("lets a nested transaction end itself", [], async ({ transact, notes }) => {
    const result = await transact(async ({ client }) => {
      await client.transaction((nested) => void nested("notes").insert({ id: 1 }).then(nested.commit, nested.rollback));
      await client.transaction((nested) =>
        nested("notes")
          .insert({ id: 1 })
          .catch(() => nested.rollback()),
      );
      const manual = await client.transaction();
      await manual("notes").insert({ id: 2 });
      await manual.rollback();
    });

    expect(result).toEqual(Result.ok());
    expect(await notes()).toEqual([1]);
  });

  for (const [method, persisted] of [
    ["commit", [1]],
    ["rollback", []],
  ] as const) {
    test(`says that the outcome is unknown after the client's ${method}`, [], async ({ transact, write, notes }) => {
      expect(errorOf(await transact((tx) => write(tx, 1).then(() => tx.client[method]()))).name).toBe("CommitUnknownError");
      expect(await notes()).toEqual(persisted);
    });
  }

  test("refuses what was built on a kept client", [], async ({ transact, subject }) => {
    const trx = (await transact((tx) => tx.client)).orElseThrow();
    const late = [
      () => (subject.source as Knex)("notes").transacting(trx),
      () => trx("notes").stream(),
      () => trx.schema.hasTable("notes"),
      () => trx.transaction(async () => {}),
    ];

    for (const work of late) expect(await caught(work)).toHaveProperty("name", "TransactionClosedError");
  });

  const create = (trx: Knex.Transaction) =>
    trx.schema.createTable("extra", (table) => table.timestamp("at").defaultTo(trx.fn.now()));

  test("rolls a schema builder's work back", ["postgres"], async ({ transact }) => {
    expect(errorOf(await transact((tx) => create(tx.client).then(fail)))).toBe(boom);
    expect(await transact(({ client }) => client.schema.hasTable("extra"))).toEqual(Result.ok(false));
  });

  for (const [name, ddl] of Object.entries({ createTable: create, truncate: (trx: Knex) => trx("counters").truncate() })) {
    test(`stops at the implicit commit of ${name}`, ["mysql"], async ({ transact, write, notes }) => {
      const result = await transact((tx) =>
        write(tx, 1)
          .then(() => ddl(tx.client))
          .then(() => write(tx, 2)),
      );

      expect(errorOf(result).name).toBe("CommitUnknownError");
      expect(await notes()).toEqual([1]);
    });
  }
};

for (const target of knexTargets) describeTarget(target, { builders });
