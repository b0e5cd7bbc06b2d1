import { Result } from "@mon/result";
import { type Lock, Locker, LockLostError } from "@mon/transactional";
import { AsyncTry } from "@mon/try";
import { describe, expect, it, vi } from "vitest";
import { errorOf } from "../managers/support/outcomes.js";
import { aborted, gate, hold, isFree, open, under, useNotes } from "./scene.js";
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

  it("tells of a loss through a lock that passes a copy of its options on, and a copy of the context", async () => {
    const rig = await open(subject);
    const inner = rig.lock(rig.name, { lease });
    const outer: Lock<unknown> = { lock: (options) => inner.lock({ ...options }), unlock: (held) => inner.unlock(held) };
    const heard = gate<unknown>();
    const result = await under(outer, (context) => {
      const { signal } = { ...context };
      return rig.takeAway().then(() => aborted(signal).then(() => heard.open(signal.reason)));
    });

    expect(errorOf(result)).toBeInstanceOf(LockLostError);
    expect(await heard.opened).toBeInstanceOf(LockLostError);
  });

  it("retries no work that had finished when its loss was found, however the error is wrapped", async () => {
    const rig = await open(subject);
    const inner = rig.lock();
    const losing: Lock<unknown> = {
      lock: (options) => inner.lock(options),
      unlock: (held) => rig.takeAway().then(() => inner.unlock(held)),
    };
    const work = vi.fn();
    const result = await AsyncTry.from(() => Locker.of(work).withLock(losing))
      .mapError((cause) => new Error("The job failed", { cause }))
      .retry({ when: () => true })
      .execute();

    expect(errorOf(result).cause).toMatchObject({ name: "LockLostError", retryable: false });
    expect(work).toHaveBeenCalledOnce();
  });

  describe("with a transaction", () => {
    const { manager, write, count } = useNotes();

    it("commits the next round of a job that scheduled it under a lease that was then lost", async () => {
      const rig = await open(subject);
      const [over, next] = [gate(), gate<unknown>()];
      const round = Locker.of(() => {})
        .flatMap(() =>
          write(rig.name)
            .map(() => "written")
            .withManager(manager),
        )
        .withLock(rig.lock());
      const first = await under(rig.lock(rig.name, { lease }), ({ signal }) => {
        void over.opened.then(() => round.execute()).then(next.open);
        return rig.takeAway().then(() => aborted(signal));
      });
      over.open();

      expect(errorOf(first)).toBeInstanceOf(LockLostError);
      expect(await next.opened).toEqual(Result.ok("written"));
      expect(await count(rig.name)).toBe(1);
    });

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
