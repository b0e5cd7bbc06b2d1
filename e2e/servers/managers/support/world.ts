import { Transactional, type TransactionOptions, type Tx } from "@mon/transactional";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { type FaultProxy, startProxy } from "../../../support/proxy.js";
import type { Connection, Server } from "./databases.js";
import { unwrapped } from "./outcomes.js";
import type { Capability, Need, Subject, Target } from "./target.js";

/** Declares a test for each target that has what it `needs`. */
export type Test<Client = unknown> = (name: string, needs: Need[], body: (world: World<Client>) => Promise<void>) => void;

/** Some tests of one topic. */
export type Topic<Client = unknown> = (test: Test<Client>) => void;

/** One test's manager, on tables with no notes and with counters 1 and 2 at zero. `server`, `proxy` and `rival` need a server. */
export type World<Client = unknown> = ReturnType<typeof makeWorld<Client>>;

/** Waits until `check` passes. The limit is for hangs only. */
export const eventually = (check: () => unknown) => vi.waitFor(check, { timeout: 60_000, interval: 5 });

function makeWorld<Client>(target: Target<Client>, subject: Subject<Client>, observer: Connection, proxy: FaultProxy) {
  const { manager } = subject;
  const server = target.database as Server;
  const cleanupErrors: Error[] = [];
  const rivals: Connection[] = [];
  const onCleanupError = (error: Error) => cleanupErrors.push(error);
  const column = async (sql: string) => (await observer.run(sql)).map((row) => Object.values(row)[0]);
  const run = (tx: Pick<Tx<Client>, "client">, sql: string) => subject.run(tx.client, sql);
  return {
    subject,
    manager,
    observer,
    server,
    proxy,
    errors: server.errors,
    can: (capability: Capability) => target.capabilities.includes(capability),
    /** Gives an error of mon's as it must reach a step: itself, or inside the error of an ORM that is above the ambient client. */
    surfaced: (error: unknown) => (target.capabilities.includes("root db") ? unwrapped(error) : error),
    /** A test takes out those that it expects. */
    cleanupErrors,
    rivals,
    run,
    transact: <T>(
      step: (tx: Tx<Client>) => T,
      { signal, ...options }: TransactionOptions<unknown> & { signal?: AbortSignal } = {},
    ) => Transactional.of(step).withManager(manager, options).execute({ signal, onCleanupError }),
    async write(tx: Pick<Tx<Client>, "client">, id: number) {
      await (subject.insert?.(tx.client, id) ?? run(tx, `INSERT INTO notes VALUES (${id})`));
    },
    bump: (tx: Pick<Tx<Client>, "client">, id: number) => run(tx, `UPDATE counters SET total = total + 1 WHERE id = ${id}`),
    notes: () => column("SELECT id FROM notes ORDER BY id"),
    totals: () => column("SELECT total FROM counters ORDER BY id"),
    /** Opens another connection, and runs these statements on it. */
    async rival(...statements: string[]) {
      const rival = await server.connect();
      rivals.push(rival);
      for (const sql of statements) await rival.run(sql);
      return rival;
    },
    untilBlocked: () => eventually(async () => expect(await server.lockWaits(observer)).toBe(1)),
  };
}

async function expectNoLeak<Client>(world: World<Client>, onServer: boolean): Promise<void> {
  await eventually(() => expect(world.subject.checkedOut(), "connections checked out").toBe(0));
  if (onServer)
    await eventually(async () => expect(await world.server.openTransactions(world.observer), "open transactions").toBe(0));
  // A busy machine can make a ROLLBACK after an abort late, which is no fault.
  expect(world.cleanupErrors.filter(({ message }) => !message.startsWith("ROLLBACK had no answer"))).toEqual([]);
  // Knex can hand out a connection that is about to close.
  const retry = { attempts: world.can("own connection") ? 1 : 3, when: () => true };
  expect(await world.transact((tx) => world.write(tx, 1_000), { retry }), "the next transaction").toMatchObject({ ok: true });
  expect(await world.notes()).toContain(1_000);
}

/** Runs the topics on a target, and checks after each test that nothing has leaked and the manager still works. */
export function describeTarget<Client>(target: Target<Client>, topics: Record<string, Topic<Client>>): void {
  const onServer = target.capabilities.includes("server");
  const has = (name: string) => target.capabilities.some((capability) => capability === name);
  const isMet = (need: Need) => (need.startsWith("no ") ? !has(need.slice(3)) : has(need));
  let observer: Connection;
  const runAll = async (statements: string[]) => {
    for (const sql of statements) await observer.run(sql);
  };
  const dropTables = ["extra", "replies", "notes", "counters"].map((table) => `DROP TABLE IF EXISTS ${table}`);
  const reset = [
    "DROP TABLE IF EXISTS extra",
    "DELETE FROM notes",
    "DELETE FROM counters",
    "INSERT INTO counters VALUES (1, 0), (2, 0)",
  ];

  async function runTest(body: Parameters<Test<Client>>[2]): Promise<void> {
    await runAll(reset);
    const proxy = onServer ? await startProxy((target.database as Server).url()) : undefined;
    const world = makeWorld(target, await target.open(proxy?.url ?? ""), observer, proxy as FaultProxy);
    const endFaults = async () => {
      proxy?.restore();
      for (const rival of world.rivals.splice(0)) await rival.close();
    };
    try {
      await body(world);
      await endFaults();
      await expectNoLeak(world, onServer);
    } finally {
      await endFaults();
      // A pool with a connection checked out would never close.
      if (!onServer || world.subject.checkedOut() === 0) await world.subject.close();
      await proxy?.close();
    }
  }

  describe(target.name, () => {
    beforeAll(async () => {
      observer = await target.observe();
      await runAll([...dropTables, ...target.database.tables]);
    });
    afterAll(async () => {
      await runAll(dropTables);
      await observer.close();
    });
    for (const [topic, declare] of Object.entries(topics)) {
      declare((name, needs, body) => {
        if (needs.every(isMet)) it(`${topic}: ${name}`, () => runTest(body));
      });
    }
  });
}
