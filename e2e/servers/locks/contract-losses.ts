import { Locker, LockLostError } from "@mon/transactional";
import { describe, expect, it, vi } from "vitest";
import { errorOf } from "../managers/support/outcomes.js";
import { aborted, hold, isFree, open, useNotes } from "./scene.js";
import { eventually, type LosableRig, type Subject } from "./subjects.js";

// A Redis holder learns of a loss when it renews, which is after a third of this.
const lease = 3_000;

/** What holds for a lock that can be taken from its holder: by a killed backend, a deleted key or a steal. */
export function losableLock(subject: Subject<LosableRig>): void {
  it("aborts the signal, runs no further step and does not retake the lock", async () => {
    const rig = await open(subject);
    const later = vi.fn();
    let signal: AbortSignal | undefined;
    const result = await Locker.of((context) => rig.takeAway().then(() => aborted((signal = context.signal))))
      .map(later)
      .withLock(rig.lock(rig.name, { lease }))
      .execute();

    expect(errorOf(result)).toBeInstanceOf(LockLostError);
    expect(errorOf(result)).toMatchObject({ cause: expect.anything() });
    await eventually(() => expect(signal?.reason).toBe(errorOf(result)));
    expect(later).not.toHaveBeenCalled();
    await eventually(() => rig.expectIdle());
  });

  it("never frees the next holder's lock", async () => {
    const rig = await open(subject);
    const first = await hold(rig.lock());
    await rig.takeAway();
    const second = await hold(rig.rival());

    expect(errorOf(await first.release())).toBeInstanceOf(LockLostError);
    expect(await isFree(rig.lock())).toBe(false);
    expect((await second.release()).ok).toBe(true);
  });

  describe("with a transaction", () => {
    const { manager, write, count } = useNotes();

    it("sends no COMMIT under a lock that is lost", async () => {
      const rig = await open(subject);
      const result = await Locker.of(() => {})
        .flatMap((_, { signal }) =>
          write(rig.name)
            .map(() => rig.takeAway().then(() => aborted(signal)))
            .withManager(manager),
        )
        .withLock(rig.lock(rig.name, { lease }))
        .execute();

      expect(errorOf(result)).toBeInstanceOf(LockLostError);
      await eventually(() => rig.expectIdle());
      expect(await count(rig.name)).toBe(0);
    });

    it("sends no COMMIT once a lock that the transaction keeps is lost", async () => {
      const rig = await open(subject);
      const result = await write(rig.name)
        .flatMap(() => Locker.of(() => {}).withLock(rig.lock(rig.name, { lease })))
        .map((_, { signal }) => rig.takeAway().then(() => aborted(signal)))
        .withManager(manager)
        .execute();

      expect(errorOf(result)).toBeInstanceOf(LockLostError);
      expect(await count(rig.name)).toBe(0);
    });
  });
}
