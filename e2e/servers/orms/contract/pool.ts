import { Result } from "@mon/result";
import { expect } from "vitest";
import { latch } from "../../managers/support/outcomes.js";
import type { OrmTopic } from "../support/suite.js";

export const pool: OrmTopic = (test) => {
  test("takes five round trips for three statements", ["lent connections"], async ({ transact, db, proxy, notes }) => {
    const three = (id: number) =>
      transact(async () => {
        await db.insert(id);
        await db.run("UPDATE counters SET total = total + 1");
        await db.ids();
      });
    await three(1);

    expect(await proxy.roundTrips(() => three(2))).toBe(5);
    expect(await notes()).toEqual([1, 2]);
  });

  test("is closed by the ORM's shutdown", ["shutdown", "lent connections"], async ({ another, proxy }) => {
    const { db, shutDown, transact } = await another();
    await transact(() => db.insert(1));
    await db.insert(2);
    const before = proxy.clients();
    await shutDown?.();

    expect(await transact(() => db.insert(3))).toMatchObject({ error: { message: expect.stringMatching(/pool/i) } });
    await expect.poll(() => proxy.clients(), { timeout: 60_000 }).toBeLessThan(before);
  });

  test("has its connections closed by the client's shutdown", ["shutdown", "no lent connections"], async ({ another, proxy }) => {
    const { db, shutDown, transact } = await another();
    await transact(() => db.insert(1));
    const before = proxy.clients();
    await shutDown?.();

    expect(before).toBeGreaterThan(0);
    await expect.poll(() => proxy.clients(), { timeout: 60_000 }).toBe(0);
  });

  // mysql2's pool does not wait for the connections that are checked out.
  test("lets a running transaction commit before it closes", ["shutdown", "lent connections", "postgres"], async (world) => {
    const { db, shutDown, transact } = await world.another();
    const [written, finish] = [latch(), latch()];
    const running = transact(async () => {
      await db.insert(1);
      written.open();
      await finish;
    });
    await written;
    const closing = shutDown?.();
    finish.open();
    await closing;

    expect(await running).toEqual(Result.ok());
    expect(await world.notes()).toEqual([1]);
  });
};
