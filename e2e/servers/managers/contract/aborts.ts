import { Result } from "@mon/result";
import type { Tx } from "@mon/transactional";
import { expect, vi } from "vitest";
import { boom, caught, errorOf, fail, forever, latch } from "../support/outcomes.js";
import { poolSize } from "../support/target.js";
import { eventually, type Topic, type World } from "../support/world.js";

/** Gives a step that locks counter 1, and then waits in a query for counter 2, which a rival holds for good. */
async function blockedStep({ rival, bump }: World) {
  await rival("BEGIN", "UPDATE counters SET total = 100 WHERE id = 2");
  return (tx: Tx) => bump(tx, 1).then(() => bump(tx, 2));
}

export const aborts: Topic = (test) => {
  test("runs no step under a signal that has aborted", [], async ({ transact }) => {
    const step = vi.fn();

    expect(errorOf(await transact(step, { signal: AbortSignal.abort(boom) }))).toBe(boom);
    expect(step).not.toHaveBeenCalled();
  });

  test(
    "answers an abort while a step hangs, and refuses what the step does later",
    ["no root db"],
    async ({ transact, write, notes }) => {
      const controller = new AbortController();
      let kept!: Tx;
      const step = (tx: Tx) => write((kept = tx), 1).then(() => (controller.abort(boom), forever()));

      expect(errorOf(await transact(step, { signal: controller.signal }))).toBe(boom);
      expect(kept.signal.reason).toBe(boom);
      expect(await caught(() => write(kept, 2))).toHaveProperty("name", "TransactionClosedError");
      expect(await notes()).toEqual([]);
    },
  );

  test("times out while a step hangs", [], async ({ transact, write, notes }) => {
    expect(errorOf(await transact((tx) => write(tx, 1).then(forever), { timeout: 100 })).name).toBe("TimeoutError");
    expect(await notes()).toEqual([]);
  });

  test("counts the timeout over all attempts", [], async ({ transact }) => {
    const retry = { attempts: Infinity, delay: 1, factor: 1, when: () => true };

    expect(errorOf(await transact(() => Result.error("again"), { timeout: 100, retry }))).toSatisfy(
      // The time can also run out while a failed attempt is rolled back.
      (error) => error === "again" || error.name === "TimeoutError",
    );
  });

  test("checks the deadline before COMMIT when a step has blocked the thread", [], async ({ transact, write, notes }) => {
    const block = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 110);

    expect(errorOf(await transact((tx) => write(tx, 1).then(block), { timeout: 100 })).name).toBe("TimeoutError");
    expect(await notes()).toEqual([]);
  });

  for (const [capability, connections] of [
    ["server", poolSize],
    ["one connection", 1],
  ] as const) {
    test("stops waiting for a connection, and gives back one that comes late", [capability], async ({ transact }) => {
      const finish = latch();
      const holder = vi.fn(() => finish);
      const holders = Array.from({ length: connections }, () => transact(holder));
      await eventually(() => expect(holder).toHaveBeenCalledTimes(connections));
      const controller = new AbortController();
      const step = vi.fn();
      const aborted = transact(step, { signal: controller.signal });

      expect(errorOf(await transact(step, { timeout: 20 })).name).toBe("TimeoutError");
      controller.abort(boom);
      expect(errorOf(await aborted)).toBe(boom);
      finish.open();
      await Promise.all(holders);
      expect(step).not.toHaveBeenCalled();
    });
  }

  test("answers an abort during a long query", ["server"], async (world) => {
    const controller = new AbortController();
    const result = world.transact(await blockedStep(world), { signal: controller.signal });
    await world.untilBlocked();
    controller.abort(boom);

    expect(errorOf(await result)).toBe(boom);
    expect(await world.totals()).toEqual([0, 0]);
  });

  test(
    "cancels a long query on the server, with no connection free, so that its row locks go",
    ["own connection"],
    async (world) => {
      const controller = new AbortController();
      const finish = latch();
      const others = Array.from({ length: poolSize - 1 }, () => world.transact(() => finish));
      const result = world.transact(await blockedStep(world), { signal: controller.signal });
      await world.untilBlocked();
      controller.abort(boom);
      await result;

      await eventually(() => world.observer.run("SELECT id FROM counters WHERE id = 1 FOR UPDATE NOWAIT"));
      expect(await world.server.lockWaits(world.observer)).toBe(0);
      finish.open();
      await Promise.all(others);
    },
  );

  test("cancels a long query when its sibling fails", ["own connection"], async (world) => {
    const step = await blockedStep(world);

    expect(errorOf(await world.transact((tx) => Promise.all([step(tx), world.untilBlocked().then(fail)])))).toBe(boom);
    expect(await world.server.lockWaits(world.observer)).toBe(0);
  });

  for (const [propagation, notes] of [
    ["savepoint", [1]],
    ["join", []],
  ] as const) {
    test(`cancels the long query of an aborted inner transaction, with "${propagation}"`, ["own connection"], async (world) => {
      const controller = new AbortController();
      const step = await blockedStep(world);
      const result = world.transact(async (tx) => {
        await world.transact(step, { propagation, signal: controller.signal });
        await world.write(tx, 1);
      });
      await world.untilBlocked();
      controller.abort(boom);

      if (propagation === "join") expect(world.surfaced(errorOf(await result))).toMatchObject({ name: "RolledBackError" });
      else expect(await result).toMatchObject({ ok: true });
      expect(await world.notes()).toEqual(notes);
      expect(await world.totals()).toEqual([0, 0]);
    });
  }

  test(
    "gives the real outcome of a COMMIT that was sent before the abort",
    ["server"],
    async ({ transact, write, proxy, notes }) => {
      const controller = new AbortController();
      const sent = proxy.silenceReply(/commit/i);
      const result = transact((tx) => write(tx, 1), { signal: controller.signal });
      await sent;
      controller.abort(boom);
      proxy.restore();

      expect(await result).toEqual(Result.ok());
      expect(await notes()).toEqual([1]);
    },
  );
};
