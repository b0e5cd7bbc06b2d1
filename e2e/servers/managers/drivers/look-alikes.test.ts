import { Transactional } from "@mon/transactional";
import { mysqlManager } from "@mon/transactional/mysql";
import { sqliteManager } from "@mon/transactional/sqlite";
import Database from "better-sqlite3";
import Libsql from "libsql";
import LibsqlPromise from "libsql/promise";
import mariadb from "mariadb";
import mariadbCallback from "mariadb/callback";
import mysqlCallback from "mysql2";
import mysql from "mysql2/promise";
import { open } from "sqlite";
import sqlite3 from "sqlite3";
import { expect, it, onTestFinished, vi } from "vitest";
import { mariadb as server } from "../support/databases.js";
import { boom, errorOf, fail } from "../support/outcomes.js";

const mariadbUrl = () => server.url().replace("mysql:", "mariadb:");

function expectRefusal(make: () => unknown, message: RegExp): void {
  expect(make).toThrow(TypeError);
  expect(make).toThrow(message);
}

it.each<[string, () => unknown]>([
  ["sqlite3", () => new sqlite3.Database(":memory:")],
  ["sqlite", () => open({ filename: ":memory:", driver: sqlite3.Database })],
  ["libsql/promise", () => new LibsqlPromise(":memory:", {})],
])("sqliteManager refuses a database of %s at the call", async (_, connect) => {
  const database = await connect();

  expectRefusal(() => sqliteManager(database as never), /sqliteManager.* better-sqlite3 or node:sqlite/);
});

it("sqliteManager takes the synchronous libsql", async () => {
  const database = new Libsql(":memory:");
  database.exec("CREATE TABLE notes (id INT)");
  const manager = sqliteManager(database);
  const write = (id: number) => Transactional.of(() => manager.client.prepare("INSERT INTO notes VALUES (?)").run(id));

  expect(await write(1).withManager(manager).execute()).toMatchObject({ ok: true });
  expect(errorOf(await write(2).map(fail).withManager(manager).execute())).toBe(boom);
  expect(await write(3).withManager(manager).execute()).toMatchObject({ ok: true });
  expect(database.prepare("SELECT id FROM notes").all()).toEqual([{ id: 1 }, { id: 3 }]);
});

it("sqliteManager takes a database that is busy or in a transaction at the call", () => {
  const database = new Database(":memory:").exec("BEGIN");
  const rows = database.prepare("SELECT 1 AS id UNION SELECT 2").pluck().iterate();
  rows.next();
  sqliteManager(database);

  expect([[...rows], database.inTransaction]).toEqual([[2], true]);
});

it("mysqlManager refuses mariadb's pools and clusters at the call", () => {
  const [pool, callbackPool] = [mariadb.createPool(mariadbUrl()), mariadbCallback.createPool(mariadbUrl())];
  onTestFinished(async () => void (await Promise.all([pool.end(), new Promise((done) => callbackPool.end(done))])));

  for (const given of [pool, callbackPool, mariadb.createPoolCluster(), mariadbCallback.createPoolCluster()])
    expectRefusal(() => mysqlManager(given as never), /mysql2\/promise \(not from mariadb/);
  expectRefusal(() => mysqlManager(mysqlCallback.createPoolCluster() as never), /not one that takes callbacks/);
});

it("mysqlManager gives back a mariadb connection that comes through a wrapper, and runs no step", async () => {
  const pool = mariadb.createPool(mariadbUrl());
  onTestFinished(() => pool.end());
  const step = vi.fn();
  const manager = mysqlManager({ getConnection: () => pool.getConnection() as never });

  expect(errorOf(await Transactional.of(step).withManager(manager).execute())).toBeInstanceOf(TypeError);
  expect(step).not.toHaveBeenCalled();
  await vi.waitFor(() => expect(pool.activeConnections()).toBe(0), 60_000);
});

it("mysqlManager takes a cluster of mysql2/promise, a part of one, and a wrapper", async () => {
  const cluster = mysql.createPoolCluster();
  cluster.add("only", { uri: server.url() });
  onTestFinished(() => cluster.end());

  for (const pool of [cluster, cluster.of("only"), { getConnection: () => cluster.getConnection() }]) {
    const manager = mysqlManager<mysql.PoolConnection, unknown>(pool);
    const read = Transactional.of(
      async () => (await (manager.client as mysql.PoolConnection).query("SELECT @@in_transaction AS open"))[0],
    );

    expect(await read.withManager(manager).execute()).toMatchObject({ value: [{ open: 1 }] });
  }
});
