import { Result } from "@mon/result";
import type { Tx } from "@mon/transactional";
import { expect } from "vitest";
import { boom, caught, errorOf, fail, latch, story } from "../support/outcomes.js";
import type { Topic, World } from "../support/world.js";
import { deadlock } from "./conflicts.js";

type Holder = Pick<Tx, "client">;

const nest = ({ subject }: World, { client }: Holder, work: (nested: Holder) => Promise<unknown>) =>
  subject.nest?.(client, (nested) => work({ client: nested }));

/** An ORM's own nested transactions, inside mon's. */
export const nesting: Topic = (test) => {
  test("keeps or undoes each on its own", ["nested transactions"], async (world) => {
    const { transact, write, notes, errors } = world;
    const result = await transact(async (tx) => {
      await nest(world, tx, (inner) => write(inner, 1));
      expect(await caught(() => nest(world, tx, (inner) => write(inner, 2).then(fail)))).toBe(boom);
      await nest(world, tx, async (inner) => nest(world, inner, (deeper) => write(deeper, 3)));
      expect(story(await caught(() => nest(world, tx, (inner) => write(inner, 1))))).toMatch(errors.duplicate);
    });

    expect(result).toEqual(Result.ok());
    expect(await notes()).toEqual([1, 3]);
  });

  test("lets no write persist after a deadlock swallowed in one", ["nested transactions", "mysql"], async (world) => {
    const { failures, winner } = await deadlock(world, (tx, bumpOther, own) =>
      caught(() => nest(world, tx, (inner) => caught(() => bumpOther(inner)).then(() => world.write(inner, own)))),
    );

    expect(failures).toMatchObject([{ name: "RolledBackError" }]);
    expect(await world.notes()).toEqual([winner]);
  });

  test("retries a deadlock in one", ["nested transactions", "server"], async (world) => {
    const outcome = await deadlock(world, (tx, bumpOther) => nest(world, tx, bumpOther), { retry: {} });

    expect(outcome).toMatchObject({ failures: [], committed: [1, 2] });
  });

  test("keeps one that outlives its transaction off the next one's connection", ["nested transactions"], async (world) => {
    const controller = new AbortController();
    const resume = latch();
    let abandoned: unknown;
    const outlive = (inner: Holder) => (controller.abort(boom), resume.then(() => world.write(inner, 1)));
    const first = await world.transact((tx) => (abandoned = caught(() => nest(world, tx, outlive))), {
      signal: controller.signal,
    });
    const second = await world.transact(async (tx) => {
      await nest(world, tx, async (inner) => {
        await world.write(inner, 2);
        resume.open();
        await abandoned;
      });
    });

    expect([errorOf(first), second]).toEqual([boom, Result.ok()]);
    expect(world.surfaced(await abandoned)).toHaveProperty("name", "TransactionClosedError");
    expect(await world.notes()).toEqual([2]);
  });
};
