import { Result } from "@mon/result";
import type { Tx } from "@mon/transactional";
import type pg from "pg";
import { expect } from "vitest";
import { pgPipelineTarget, pgTarget } from "./support/drivers.js";
import { describeTarget, type Topic, type World } from "./support/world.js";

/** Counts the round trips of a transaction that commits, on a connection that is already in use. */
async function roundTrips<Client>(world: World<Client>, ...transaction: Parameters<World<Client>["transact"]>) {
  await world.transact((tx) => world.bump(tx, 2));
  return world.proxy.roundTrips(async () => expect(await world.transact(...transaction)).toEqual(Result.ok()));
}

const plainStatements: Topic = (test) => {
  for (const [how, options] of [
    ["", {}],
    [", with a timeout and retries", { timeout: 60_000, retry: {} }],
  ] as const) {
    test(`three plain statements take five${how}`, [], async (world) => {
      async function step(tx: Tx) {
        await world.run(tx, "SELECT total FROM counters WHERE id = 1");
        await world.bump(tx, 1);
        await world.write(tx, 1);
      }

      expect(await roundTrips(world, step, options)).toBe(5);
      expect(await world.notes()).toEqual([1]);
    });
  }
};

describeTarget(pgTarget, { "round trips": plainStatements });

describeTarget<pg.PoolClient>(pgPipelineTarget, {
  "round trips": plainStatements as Topic<pg.PoolClient>,
  "round trips in a pipeline"(test) {
    const ids = Array.from({ length: 20 }, (_, index) => index + 1);

    test("twenty statements sent together take three", [], async (world) => {
      const count = await roundTrips(world, async ({ client }) => {
        await Promise.all(ids.map((id) => client.query("INSERT INTO notes VALUES ($1)", [id])));
      });

      expect(count).toBe(3);
      expect(await world.notes()).toEqual(ids);
    });
  },
});
