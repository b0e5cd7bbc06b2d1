import { once } from "node:events";
import type { Tx } from "@mon/transactional";
import { expect, vi } from "vitest";
import { boom, caught, errorOf, fail, forever } from "../support/outcomes.js";
import { eventually, type Topic, type World } from "../support/world.js";

const begin = /begin|start transaction/i;

/** Writes note 1 in a transaction that would be retried on any error, and tells which hooks and retries ran. */
async function watched({ transact, write }: World, signal = new AbortController().signal) {
  const seen = vi.fn();
  const step = (tx: Tx) => {
    tx.afterCommit(() => seen("afterCommit"));
    tx.afterRollback(() => seen("afterRollback"));
    return write(tx, 1);
  };
  const result = await transact(step, { signal, retry: { when: () => true, onRetry: () => seen("retry") } });
  return { result, seen: seen.mock.calls };
}

const unknown = { result: { error: { name: "CommitUnknownError", retryable: false } }, seen: [] };

/** Gives a function that has the server kill the transaction's connection. */
async function killerOf({ run, server, observer }: World, tx: Tx) {
  const [row] = await run(tx, server.whoAmI);
  return () => observer.run(server.kill(row?.id));
}

export const connections: Topic = (test) => {
  test(
    "gives the error and runs no step when there is no connection to be had",
    ["server", "no endless reconnects"],
    async ({ transact, proxy }) => {
      const step = vi.fn();
      proxy.refuse();

      expect(errorOf(await transact(step))).not.toHaveProperty("_tag");
      expect(step).not.toHaveBeenCalled();
    },
  );

  test("gives the error and runs no step when BEGIN fails", ["safe begin"], async ({ transact, proxy }) => {
    const step = vi.fn();
    void proxy.dropReply(begin);

    expect(errorOf(await transact(step)).message).toMatch(
      /Connection (terminated|lost)|closed the connection|CONNECTION_CLOSED|ECONNRESET/,
    );
    expect(step).not.toHaveBeenCalled();
  });

  test("answers an abort while BEGIN is silent", ["server"], async ({ transact, proxy }) => {
    const controller = new AbortController();
    void proxy.silenceReply(begin).then(() => controller.abort(boom));

    expect(errorOf(await transact(forever, { signal: controller.signal }))).toBe(boom);
  });

  for (const [fault, lost, notes] of [
    ["dropReply", "reply to COMMIT", [1]],
    ["dropRequest", "COMMIT", []],
  ] as const) {
    test(`says that the outcome is unknown when the ${lost} is lost`, ["server"], async (world) => {
      void world.proxy[fault](/commit/i);

      expect(await watched(world)).toMatchObject(unknown);
      expect(await world.notes()).toEqual(notes);
    });
  }

  test("says that the outcome is unknown when COMMIT stays silent after an abort", ["server"], async (world) => {
    const controller = new AbortController();
    void world.proxy.silenceReply(/commit/i).then(() => controller.abort(boom));

    expect(await watched(world, controller.signal)).toMatchObject(unknown);
    expect(await world.notes()).toEqual([1]);
    if (world.can("own connection") && !world.can("lingering sockets")) expect(world.subject.checkedOut()).toBe(0);
  });

  test("says that the outcome is unknown when the backend is killed during COMMIT", ["postgres", "server"], async (world) => {
    await world.observer.run("INSERT INTO notes VALUES (1)");
    await world.rival("BEGIN", "SELECT id FROM notes FOR UPDATE");
    const result = await world.transact(async (tx) => {
      void world.untilBlocked().then(await killerOf(world, tx));
      await world.run(tx, "INSERT INTO replies VALUES (1)");
    });

    expect(errorOf(result).name).toBe("CommitUnknownError");
  });

  test("keeps the step's error when ROLLBACK fails", ["server"], async ({ transact, write, proxy, notes, cleanupErrors }) => {
    void proxy.dropRequest(/rollback(?! to)/i);

    expect(errorOf(await transact((tx) => write(tx, 1).then(fail)))).toBe(boom);
    expect(cleanupErrors.splice(0)).toHaveLength(1);
    expect(await notes()).toEqual([]);
  });

  test("answers an abort while the network is silent", ["server"], async (world) => {
    const controller = new AbortController();
    void world.proxy.silenceReply(/update counters/i).then(() => (world.proxy.silence(), controller.abort(boom)));

    expect(errorOf(await world.transact((tx) => world.bump(tx, 1), { signal: controller.signal }))).toBe(boom);
    expect(world.cleanupErrors).toHaveLength(1);
    if (world.can("own connection") && !world.can("lingering sockets")) expect(world.subject.checkedOut()).toBe(0);
    expect(await world.totals()).toEqual([0, 0]);
  });

  test("claims no rollback when the network goes silent on a user's own COMMIT", ["own connection"], async (world) => {
    const controller = new AbortController();
    void world.proxy.silenceReply(/commit/i).then(() => (world.proxy.silence(), controller.abort(boom)));
    const result = await world.transact((tx) => world.write(tx, 1).then(() => world.run(tx, "COMMIT")), {
      signal: controller.signal,
    });

    expect(errorOf(result)).toMatchObject({ name: "CommitUnknownError", cause: boom });
    expect(await world.notes()).toEqual([1]);
  });

  for (const [database, sql] of [
    ["postgres", "SELECT 1; COMMIT; BEGIN"],
    ["mysql", "/*!40000 COMMIT */"],
    ["mysql", "EXECUTE IMMEDIATE CONCAT('COMMIT', '')"],
  ] as const) {
    for (const fault of ["dropReply", "silenceReply"] as const) {
      test(`claims no rollback after ${fault} to ${sql}`, [database, "own connection"], async (world) => {
        const controller = new AbortController();
        const afterRollback = vi.fn();
        void world.proxy[fault](/COMMIT/).then(() => fault === "silenceReply" && controller.abort(boom));
        const step = (tx: Tx) => (tx.afterRollback(afterRollback), world.write(tx, 1).then(() => world.run(tx, sql)));

        expect(errorOf(await world.transact(step, { signal: controller.signal })).name).toBe("CommitUnknownError");
        expect(afterRollback).not.toHaveBeenCalled();
        expect(await world.notes()).toEqual([1]);
      });
    }
  }

  for (const [database, sql] of [
    ["postgres", "SELECT 1 / 0; COMMIT"],
    ["mysql", "EXECUTE IMMEDIATE 'DO 1'"],
  ] as const) {
    test(
      `gives the driver's error when the connection is lost only after ${sql}`,
      [database, "own connection"],
      async (world) => {
        void world.proxy.dropReply(/update counters/i);
        const result = await world.transact(async (tx) => {
          await world.transact((inner) => world.run(inner, sql), { propagation: "savepoint" });
          await world.bump(tx, 1);
        });

        expect(errorOf(result)).not.toHaveProperty("_tag");
        expect(await world.totals()).toEqual([0, 0]);
      },
    );
  }

  test("aborts the signal when the backend is killed between queries", ["own connection"], async (world) => {
    let aborted: Promise<unknown> | undefined;
    const result = await world.transact(async (tx) => {
      aborted = once(tx.signal, "abort");
      await world.write(tx, 1);
      await (
        await killerOf(world, tx)
      )();
      await forever();
    });

    expect(await aborted).toHaveLength(1);
    expect(errorOf(result)).not.toHaveProperty("_tag");
    expect(await world.notes()).toEqual([]);
  });

  test("aborts the signal when the backend is killed during a query, though the step swallows it", ["server"], async (world) => {
    await world.rival("BEGIN", "UPDATE counters SET total = 1");
    let signal: AbortSignal | undefined;
    const result = await world.transact(async (tx) => {
      ({ signal } = tx);
      await world.write(tx, 1);
      void world.untilBlocked().then(await killerOf(world, tx));
      await caught(() => world.bump(tx, 1));
      await caught(() => world.write(tx, 2));
    });

    expect(errorOf(result)).not.toHaveProperty("_tag");
    expect(signal?.aborted).toBe(true);
    expect(await world.notes()).toEqual([]);
  });

  test("fails when the connection is cut after the last query", ["server"], async (world) => {
    const result = await world.transact(async (tx) => {
      await world.write(tx, 1);
      world.proxy.cut();
      await eventually(async () => expect(await world.server.openTransactions(world.observer)).toBe(0));
    });

    expect(result.ok).toBe(false);
    expect(await world.notes()).toEqual([]);
    // An ORM learns of the loss from its next statement, which may be the one that rolls back.
    if (!world.can("own connection")) world.cleanupErrors.length = 0;
  });
};
