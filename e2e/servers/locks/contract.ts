import { AsyncLocalStorage } from "node:async_hooks";
import { getEventListeners } from "node:events";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { Result } from "@mon/result";
import { type Lock, LockBusyError, Locker, ThrownValueError, Transactional } from "@mon/transactional";
import { describe, expect, it, vi } from "vitest";
import { boom, errorOf } from "../managers/support/outcomes.js";
import { gate, hold, isFree, open, under, useNotes } from "./scene.js";
import { eventually, type Subject } from "./subjects.js";

/** What holds for every lock. */
export function everyLock(subject: Subject): void {
  it("holds the lock while the steps run, and gives it back", async () => {
    const rig = await open(subject);
    const holder = await hold(rig.lock());

    expect([await isFree(rig.lock()), await isFree(rig.rival())]).toEqual([false, false]);
    expect(await holder.release()).toEqual(Result.ok("done"));
    expect(await isFree(rig.rival())).toBe(true);
  });

  it("lets one holder in at a time", async () => {
    const rig = await open(subject);
    let counter = 0;
    const add = async () => {
      const seen = counter;
      await nextTurn();
      counter = seen + 1;
    };
    const results = await Promise.all(Array.from({ length: 20 }, (_, index) => under(index % 2 ? rig.lock() : rig.rival(), add)));

    expect(results.filter(({ ok }) => !ok)).toEqual([]);
    expect(counter).toBe(20);
  });

  it.each<[string, () => unknown, unknown]>([
    ["throws", () => Promise.reject(boom), boom],
    ["throws undefined", () => Promise.reject(undefined), expect.any(ThrownValueError)],
    ["gives an error Result", () => Result.error("closed"), "closed"],
  ])("unlocks, and gives the same error, when a step %s", async (_, step, error) => {
    const rig = await open(subject);

    expect(errorOf(await under(rig.lock(), step))).toEqual(error);
    expect(await isFree(rig.rival())).toBe(true);
  });

  it.each([0, 50])("gives a LockBusyError past a wait of %i ms, and runs no step", async (wait) => {
    const rig = await open(subject);
    const [holder, step] = [await hold(rig.rival()), vi.fn()];

    expect(errorOf(await under(rig.lock(), step, { wait }))).toBeInstanceOf(LockBusyError);
    await holder.release();
    expect((await under(rig.lock(), () => "next")).orElseThrow()).toBe("next");
    expect(step).not.toHaveBeenCalled();
    await eventually(() => rig.expectIdle());
  });

  it("keeps to a wait, and to a signal, that lock() is given without a Locker", async () => {
    const rig = await open(subject);
    const [holder, lock, controller] = [await hold(rig.rival()), rig.lock(), new AbortController()];
    // A lock may fail in either way.
    const take = async (options?: object) => {
      const outcome = await lock.lock(options as never);
      if (!Result.is(outcome)) return outcome;
      if (outcome.ok) return outcome.value;
      throw outcome.error;
    };

    await expect(take({ wait: 5 })).rejects.toBeInstanceOf(LockBusyError);
    const leaving = take({ signal: controller.signal });
    controller.abort(boom);
    await expect(leaving).rejects.toBe(boom);
    await holder.release();
    await lock.unlock(await take());
  });

  it("ends a wait through a lock that passes a copy of its options on", async () => {
    const rig = await open(subject);
    const [holder, controller, asked] = [await hold(rig.rival()), new AbortController(), gate()];
    const inner = rig.lock();
    let answer: unknown;
    const outer: Lock<unknown> = {
      lock: (options) => (asked.open(), (answer = inner.lock({ ...options }))),
      unlock: (lease) => inner.unlock(lease),
    };
    const waiter = under(outer, () => {}, { signal: controller.signal });
    await asked.opened;
    controller.abort(boom);

    expect(errorOf(await waiter)).toBe(boom);
    expect(await Promise.resolve(answer).then(errorOf as never, (error) => error)).toBe(boom);
    await holder.release();
  });

  it("gives the reason of an abort to a waiter, and serves the one behind it", async () => {
    const rig = await open(subject);
    const [holder, step, controller] = [await hold(rig.rival()), vi.fn(), new AbortController()];
    const leaving = under(rig.lock(), step, { signal: controller.signal });
    const staying = under(rig.lock(), () => "served");
    await sleep(50);
    controller.abort(boom);

    expect(errorOf(await leaving)).toBe(boom);
    await holder.release();
    expect((await staying).orElseThrow()).toBe("served");
    expect(step).not.toHaveBeenCalled();
    await eventually(() => rig.expectIdle());
  });

  it("gives back a grant that meets an abort, whichever comes first", async () => {
    const rig = await open(subject);
    for (let turns = 0; turns < 20; turns++) {
      const [holder, controller] = [await hold(rig.rival()), new AbortController()];
      const waiter = under(rig.lock(), () => "ran", { signal: controller.signal });
      await sleep(turns % 5);
      const released = holder.release();
      for (let turn = 0; turn < turns; turn++) await nextTurn();
      controller.abort(boom);

      expect([Result.ok("ran"), Result.error(boom)]).toContainEqual(await waiter);
      await released;
    }
    await eventually(() => rig.expectIdle());
  });

  it("answers an abort during a step at once, and keeps the lock until the abandoned callback settles", async () => {
    const rig = await open(subject);
    const controller = new AbortController();
    const holder = await hold(rig.lock(), { signal: controller.signal });
    controller.abort(boom);

    expect(errorOf(await holder.result)).toBe(boom);
    expect(holder.context.signal.reason).toBe(boom);
    expect(await isFree(rig.rival())).toBe(false);
    await holder.release();
    await eventually(() => rig.expectIdle());
  });

  it("leaves no listener on a signal", async () => {
    const rig = await open(subject);
    const { signal } = new AbortController();
    const first = await hold(rig.rival(), { signal });
    const second = under(rig.lock(), (context) => context.signal, { signal, wait: 60_000 });
    await sleep(50);
    await first.release();

    expect(getEventListeners((await second).orElseThrow(), "abort")).toEqual([]);
    expect(getEventListeners(signal, "abort")).toEqual([]);
  });

  it("runs a waiter's steps in its own async context, not the previous holder's", async () => {
    const rig = await open(subject);
    const storage = new AsyncLocalStorage<string>();
    const holder = await storage.run("holder", () => hold(rig.lock()));
    const waiter = storage.run("waiter", () => under(rig.lock(), () => storage.getStore()));
    await sleep(50);
    await storage.run("holder", () => holder.release());

    expect((await waiter).orElseThrow()).toBe("waiter");
  });

  it("runs a Locker that flatMap gives for the lock already held, and is re-entrant in no other way", async () => {
    const rig = await open(subject);
    const result = await Locker.of(() => isFree(rig.lock()))
      .flatMap((free) => Locker.of(() => ({ free })).withLock(rig.lock(), { wait: 0 }))
      .withLock(rig.lock())
      .execute();

    expect(result).toEqual(Result.ok({ free: false }));
  });

  describe("inside a transaction", () => {
    const { manager, write, count } = useNotes();

    it.each([
      ["commits", Result.ok(), 1],
      ["rolls back", Result.error(boom), 0],
    ])("is held until the transaction %s", async (_, ending, rows) => {
      const rig = await open(subject);
      const [passed, finished] = [gate(), gate<typeof ending>()];
      const transaction = write(rig.name)
        .flatMap(() => Locker.of(() => {}).withLock(rig.lock()))
        .map(() => (passed.open(), finished.opened))
        .withManager(manager)
        .execute();
      await passed.opened;

      expect(await isFree(rig.rival())).toBe(false);
      const next = under(rig.rival(), () => count(rig.name));
      finished.open(ending);
      expect(await transaction).toEqual(ending);
      expect((await next).orElseThrow()).toBe(rows);
    });

    it("has other uses of the same lock take turns, without deadlock", async () => {
      const rig = await open(subject);
      const events: string[] = [];
      const use = async () => {
        events.push("in");
        await nextTurn();
        events.push("out");
      };
      const result = await Transactional.of(() => Promise.all([1, 2, 3].map(() => under(rig.lock(), use))))
        .withManager(manager)
        .execute();

      expect(result.orElseThrow().map(({ ok }) => ok)).toEqual([true, true, true]);
      expect(events.join(" ")).toBe("in out in out in out");
    });

    it("rolls back when the transaction's timeout ends a wait for the lock", async () => {
      const rig = await open(subject);
      const holder = await hold(rig.rival());
      const result = await write(rig.name)
        .flatMap(() => Locker.of(() => {}).withLock(rig.lock()))
        .withManager(manager, { timeout: 200 })
        .execute();
      await holder.release();

      expect(errorOf(result).name).toBe("TimeoutError");
      expect(await count(rig.name)).toBe(0);
      await eventually(() => rig.expectIdle());
    });
  });
}

const long = "x".repeat(10_000);
const oddNames = [
  ...["", " ", "a", "A", "a'b", 'a"b', "a''b", "'; select 1; --", "a\\b", "a\nb", "a\r\nb", "a\0", "a\0b", "a\0c"],
  ...["__proto__", "constructor", "🔒", "🔓", "\u00e9", "e\u0301", "\ud83d", "\udd12", "\ufffd", `${long}1`, `${long}2`],
  ...["-", "-a", '"-a"', '"\\ud83d"', "{a}", "a:{a}", "a:token"],
];

/** What holds for a lock that has a name. */
export function namedLock(subject: Subject): void {
  it("takes any text as a name, and keeps names distinct", async () => {
    const rig = await open(subject);
    const holders = [];
    for (const name of oddNames) holders.push(await hold(rig.lock(name, { lease: 60_000 }), { wait: 0 }));

    for (const name of oddNames) expect(await isFree(rig.rival(name)), name.slice(-20)).toBe(false);
    for (const holder of holders) expect(await holder.release()).toEqual(Result.ok("done"));
    for (const name of oddNames) expect(await isFree(rig.rival(name)), name.slice(-20)).toBe(true);
  });

  it("does not take a lock of another name for the one already held", async () => {
    const rig = await open(subject);
    const other = await hold(rig.rival(`${rig.name}/other`));
    const result = await Locker.of(() => {})
      .flatMap(() => Locker.of(() => {}).withLock(rig.lock(`${rig.name}/other`), { wait: 0 }))
      .withLock(rig.lock())
      .execute();
    await other.release();

    expect(errorOf(result)).toBeInstanceOf(LockBusyError);
  });
}

/** What holds for a lock whose waiters queue within this process. */
export function fairLock(subject: Subject): void {
  it("serves waiters first come, first served", async () => {
    const rig = await open(subject);
    const [holder, served] = [await hold(rig.lock()), [] as number[]];
    const waiters = [1, 2, 3, 4, 5].map((number) => under(rig.lock(), () => served.push(number)));
    await holder.release();
    await Promise.all(waiters);

    expect(served).toEqual([1, 2, 3, 4, 5]);
  });
}
