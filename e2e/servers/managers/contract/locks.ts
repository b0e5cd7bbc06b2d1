import { Result } from "@mon/result";
import { type Lock, Locker, Mutex } from "@mon/transactional";
import { expect } from "vitest";
import { errorOf, latch } from "../support/outcomes.js";
import type { Topic } from "../support/world.js";

export const locks: Topic = (test) => {
  test("keeps a lock taken inside it until it has committed", [], async ({ transact, write, notes }) => {
    const mutex = new Mutex();
    const locked = <T>(work: () => T) => Locker.of(work).withLock(mutex).execute();
    const taken = latch();
    const waiter = taken.then(() => locked(notes));
    await transact(async (tx) => {
      await locked(() => write(tx, 1));
      taken.open();
      await locked(() => write(tx, 2));
    });

    expect(await waiter).toEqual(Result.ok([1, 2]));
  });

  test("sends no COMMIT once the lease around it has run out", [], async ({ transact, write, notes }) => {
    let held = true;
    const lease: Lock = { lock() {}, unlock() {}, isHeld: () => held };
    const work = () => transact((tx) => write(tx, 1).then(() => (held = false)));

    expect(errorOf(await Locker.of(work).withLock(lease).execute()).name).toBe("LockLostError");
    expect(await notes()).toEqual([]);
  });
};
