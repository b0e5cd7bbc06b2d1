import { Transactional } from "@mon/transactional";
import { sqliteManager } from "@mon/transactional/sqlite";
import { expect, it } from "vitest";
import { contract } from "./contract/index.js";
import { statements } from "./drivers/sqlite-statements.js";
import { type Sqlite, sqliteTarget } from "./support/drivers.js";
import { describeTarget } from "./support/world.js";

// Node 20's declarations do not know this module.
const { DatabaseSync } = process.getBuiltinModule("node:sqlite") as {
  DatabaseSync: new (file: string, options?: object) => Sqlite & { open(): void };
};
const target = sqliteTarget<Sqlite>("node:sqlite", (file) => new DatabaseSync(file));

describeTarget<unknown>(target, contract);
describeTarget(target, { statements });

it("refuses a node:sqlite that has no isTransaction, as before Node 22.16", () => {
  const database = new DatabaseSync(":memory:");
  const older = { exec: database.exec.bind(database), prepare: database.prepare.bind(database) };

  expect(() => sqliteManager(older)).toThrow(TypeError);
  expect(() => sqliteManager(older)).toThrow(/isTransaction/);
});

it("takes a node:sqlite database that is opened later, and again", async () => {
  const database = new DatabaseSync(":memory:", { open: false });
  const manager = sqliteManager(database);
  const read = Transactional.of(() => manager.client.prepare("SELECT 1 AS id").get()).withManager(manager);

  for (let round = 0; round < 2; round++) {
    database.open();
    expect(await read.execute()).toMatchObject({ value: { id: 1 } });
    database.close();
  }
});
