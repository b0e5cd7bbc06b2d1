import { setTimeout as sleep } from "node:timers/promises";
import { Result } from "@mon/result";
import type { Tx } from "@mon/transactional";
import { expect, vi } from "vitest";
import { boom, caught, errorOf, fail, forever, latch } from "../support/outcomes.js";
import { eventually, type Topic, type World } from "../support/world.js";

const savepoint = { propagation: "savepoint" } as const;

/** Runs `step` in a savepoint that fails with `boom` once `due` resolves. */
type Failing = (world: World, step: (tx: Tx) => unknown, due: Promise<unknown>) => Promise<Result<unknown, unknown>>;

const ways: Record<string, Failing> = {
  throws: ({ transact }, step, due) => transact((tx) => (void caught(() => step(tx)), due.then(fail)), savepoint),
  "is aborted"({ transact }, step, due) {
    const controller = new AbortController();
    void due.then(() => controller.abort(boom));
    return transact((tx) => caught(() => step(tx)).then(forever), { ...savepoint, signal: controller.signal });
  },
};

/** Has the parent write note 1 before `work` and note 2 after it. */
const around = <T>({ transact, write }: World, work: (tx: Tx) => Promise<T>) =>
  transact(async (tx) => {
    await write(tx, 1);
    const value = await work(tx);
    await write(tx, 2);
    return value;
  });

/** A savepoint's failure takes nothing of its parent's with it. */
export const savepointFailures: Topic = (test) => {
  for (const [how, failing] of Object.entries(ways)) {
    test(`the parent commits when one ${how} with two more open inside it`, [], async (world) => {
      const { transact, write } = world;
      const opened = latch();
      const innermost = (tx: Tx) => write(tx, 5).then(opened.open).then(forever);
      const inner = (tx: Tx) => write(tx, 4).then(() => transact(innermost, savepoint));
      const step = (tx: Tx) => write(tx, 3).then(() => transact(inner, savepoint));

      expect(await around(world, () => failing(world, step, opened).then(errorOf))).toEqual(Result.ok(boom));
      expect(await world.notes()).toEqual([1, 2]);
    });

    test(`the parent commits when one ${how} while another is being set inside it`, [], async (world) => {
      const started = latch();
      const step = () => (started.open(), world.transact((tx) => world.write(tx, 3).then(forever), savepoint));

      expect(await around(world, () => failing(world, step, started).then(errorOf))).toEqual(Result.ok(boom));
      expect(await world.notes()).toEqual([1, 2]);
    });

    test(`the long query of one inside it is cancelled when one ${how}`, ["own connection"], async (world) => {
      await world.rival("BEGIN", "UPDATE counters SET total = 100 WHERE id = 2");
      const step = () => world.transact((tx) => world.bump(tx, 1).then(() => world.bump(tx, 2)), savepoint);

      expect(await around(world, () => failing(world, step, world.untilBlocked()).then(errorOf))).toEqual(Result.ok(boom));
      expect(await world.notes()).toEqual([1, 2]);
      expect(await world.totals()).toEqual([0, 0]);
    });

    test(`the parent's SELECT runs on when one ${how}`, ["server", "statement text"], async (world) => {
      const { server, observer } = world;
      const rival = await world.rival(...server.lockTable("counters"));
      const [opened, due] = [latch(), latch()];
      const result = around(world, async (tx) => {
        const inner = failing(world, (inner) => world.write(inner, 3).then(opened.open), due);
        await opened;
        return Promise.all([world.run(tx, "SELECT id FROM counters ORDER BY id"), inner.then(errorOf)]);
      });
      await eventually(async () => expect(await server.tableWaits(observer)).toBe(1));
      due.open();
      // This only gives a wrong cancellation the time to arrive.
      await sleep(50);
      await rival.run(server.unlockTables);

      expect(await result).toEqual(Result.ok([[{ id: 1 }, { id: 2 }], boom]));
      expect(await world.notes()).toEqual([1, 2]);
    });

    test(`a write that the parent queues behind the rollback commits when one ${how}`, [], async (world) => {
      const [written, rollingBack] = [latch(), latch()];
      const rollBack = world.manager.rollbackToSavepoint?.bind(world.manager);
      const spy = vi.spyOn(world.manager, "rollbackToSavepoint");
      spy.mockImplementation((client, name) => (rollingBack.open(), rollBack?.(client, name)));
      const result = await around(world, async (tx) => {
        const inner = failing(world, (inner) => world.write(inner, 4).then(written.open), written);
        await rollingBack;
        await world.write(tx, 3);
        return errorOf(await inner);
      });
      spy.mockRestore();

      expect(result).toEqual(Result.ok(boom));
      expect(await world.notes()).toEqual([1, 2, 3]);
    });
  }

  test("the parent commits when one times out with another open inside it", [], async (world) => {
    const step = () => world.transact((tx) => world.write(tx, 3).then(forever), savepoint);
    const result = await around(world, () => world.transact(step, { ...savepoint, timeout: 50 }).then(errorOf));

    expect(result).toMatchObject({ value: { name: "TimeoutError" } });
    expect(await world.notes()).toEqual([1, 2]);
  });

  // Each of these takes the second for which mon waits, so the managers that drive an ORM are left out.
  for (const [what, request] of Object.entries({
    SAVEPOINT: /SAVEPOINT mon_1/,
    "its query": /update counters/i,
    RELEASE: /RELEASE SAVEPOINT mon_1/,
  })) {
    test(
      `one that is aborted answers when the network goes silent on ${what}`,
      ["own connection", "no root db"],
      async (world) => {
        const controller = new AbortController();
        void world.proxy.silenceReply(request).then(() => (world.proxy.silence(), controller.abort(boom)));
        let inner!: Promise<Result<unknown, unknown>>;
        const options = { ...savepoint, signal: controller.signal };
        const result = await around(world, () => (inner = world.transact((tx) => world.bump(tx, 1), options)));

        expect(errorOf(await inner)).toBe(boom);
        expect(errorOf(result)).toMatchObject({ _tag: "RolledBackError", cause: boom });
        expect(world.subject.checkedOut()).toBe(0);
        expect(await world.notes()).toEqual([]);
      },
    );
  }
};
