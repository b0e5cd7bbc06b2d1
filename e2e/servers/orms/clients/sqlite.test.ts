import { Result } from "@mon/result";
import Database from "better-sqlite3";
import { drizzle } from "drizzle-orm/better-sqlite3";
import { integer, sqliteTable } from "drizzle-orm/sqlite-core";
import { Kysely, SqliteDialect } from "kysely";
import { expect } from "vitest";
import { boom, caught, fail } from "../../managers/support/outcomes.js";
import { describeClient } from "../support/client.js";
import { onSqlite, sqliteAmbient } from "./sqlite-topic.js";

const base = onSqlite("better-sqlite3", (file) => new Database(file));
const notesTable = sqliteTable("notes", { id: integer().primaryKey() });

describeClient(base, sqliteAmbient);

describeClient(base, (test) => {
  test("keeps a statement's modifiers from one transaction to the next", async ({ ambient, transact }) => {
    const select = ambient.prepare("SELECT id FROM counters WHERE id > ?").pluck().bind(1);

    expect([select.all(), await transact(() => select.all())]).toEqual([[2], Result.ok([2])]);
    expect(await transact(() => select.raw().all())).toEqual(Result.ok([[2]]));
  });

  test("nests a kept transaction function, in a sandbox too", async ({ ambient, transact, sandboxed, notes }) => {
    const insert = ambient.transaction((id: number) => {
      ambient.prepare("INSERT INTO notes VALUES (?)").run(id);
      if (id % 2) fail();
    });
    const both = (id: number) => (insert(id), caught(() => insert.immediate(id + 1)));

    expect([await both(2), await transact(() => both(4)), await sandboxed(() => both(6))]).toEqual([boom, Result.ok(boom), boom]);
    await transact(() => both(8).then(fail));
    expect(await notes()).toEqual([2, 4]);
  });

  test("has Drizzle, with its own transactions, and Kysely join", async ({ ambient, transact, notes }) => {
    const db = drizzle(ambient);
    const kysely = new Kysely<{ notes: { id: number } }>({ dialect: new SqliteDialect({ database: ambient }) });
    const result = await transact(async () => {
      await kysely.insertInto("notes").values({ id: 1 }).execute();
      db.transaction((tx) => tx.insert(notesTable).values({ id: 2 }).run());
      await caught(() => db.transaction((tx) => (tx.insert(notesTable).values({ id: 3 }).run(), tx.rollback())));
      return Result.error(db.select().from(notesTable).all());
    });

    expect(result).toEqual(Result.error([{ id: 1 }, { id: 2 }]));
    expect(await notes()).toEqual([]);
  });
});
