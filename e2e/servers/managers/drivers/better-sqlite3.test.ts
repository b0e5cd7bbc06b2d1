import { Result } from "@mon/result";
import { Transactional } from "@mon/transactional";
import { ormManager } from "@mon/transactional/orm";
import Database from "better-sqlite3";
import { drizzle } from "drizzle-orm/better-sqlite3";
import { Kysely, sql, SqliteDialect } from "kysely";
import { expect, it, vi } from "vitest";
import { type Sqlite, sqliteTarget } from "../support/drivers.js";
import type { Tables } from "../support/orms.js";
import { boom, caught, errorOf, fail } from "../support/outcomes.js";
import { describeTarget } from "../support/world.js";
import { statements } from "./sqlite-statements.js";

const target = sqliteTarget("better-sqlite3", (file) => new Database(file));

describeTarget<Sqlite>(target, { statements });

describeTarget(target, {
  extras(test) {
    test("chains a statement's modifiers", [], async ({ transact }) => {
      const result = await transact(({ client }) => client.prepare("SELECT id FROM counters WHERE id > ?").pluck().bind(1).all());

      expect(result).toEqual(Result.ok([2]));
    });

    test("runs the driver's own transaction functions as savepoints", [], async ({ transact, notes }) => {
      const result = await transact(({ client }) => {
        const insert = client.transaction(
          (id: number) => (client.prepare("INSERT INTO notes VALUES (?)").run(id), id > 1 && fail()),
        );
        insert(1);
        return caught(() => insert.immediate(2));
      });

      expect(result).toEqual(Result.ok(boom));
      expect(await notes()).toEqual([1]);
    });
  },
});

it("queues an ORM's transactions on SQLite, given `exclusive`", async () => {
  const database = new Database(":memory:").exec("CREATE TABLE notes (id INT)");
  const db = new Kysely<Tables>({ dialect: new SqliteDialect({ database }) });
  const manager = ormManager({
    client: db,
    exclusive: true,
    transaction: (work) => db.transaction().execute(work),
    execute: (trx, text) => sql.raw(text).execute(trx),
  });
  const write = (id: number) => Transactional.of(() => manager.client.insertInto("notes").values({ id }).execute());
  const apart = write(3).withManager(manager, { propagation: "new" });
  const recipes = [write(1).map(() => "done"), write(2).flatMap(() => apart)];

  expect(await Promise.all(recipes.map((recipe) => recipe.withManager(manager).execute()))).toMatchObject([
    { value: "done" },
    { error: { name: "PropagationError" } },
  ]);
  expect(database.prepare("SELECT id FROM notes").pluck().all()).toEqual([1]);
});

it("runs no step when an ORM's transaction cannot wait for it", async () => {
  const database = new Database(":memory:");
  const db = drizzle(database);
  const step = vi.fn();
  const failureWith = async (transaction: (work: (client: object) => Promise<void>) => Promise<unknown>) =>
    errorOf(
      await Transactional.of(step)
        .withManager(ormManager({ transaction, execute() {} }))
        .execute(),
    ).message;

  expect(await failureWith((work) => db.transaction(work))).toMatch(/cannot return a promise/);
  expect(await failureWith(async (work) => void work(db))).toMatch(/ended before its work did/);
  expect(await failureWith(async () => {})).toMatch(/must call the work/);
  expect(step).not.toHaveBeenCalled();
  expect(database.inTransaction).toBe(false);
});
