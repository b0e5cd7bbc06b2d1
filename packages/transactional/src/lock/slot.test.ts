import { error, ok } from "@mon/core";
import { describe, expect, it, vi } from "vitest";
import { KeyedMutex, LockBusyError, Locker, LockLostError, Mutex, Semaphore, Transactional } from "../index.js";
import { memory } from "../testing/memory.js";
import { gate, tick } from "../testing/time.js";

const apart = { propagation: "new" };
const sideBySide = (executables) => ({
  execute: async (options) => ok(await Promise.all(executables.map((executable) => executable.execute(options)))),
});

describe("transactions that take one lock, look for a row and insert it", () => {
  function scene() {
    const [mutex, { manager, rows }] = [new Mutex(), memory()];
    const insertOnce = Transactional.of(() => 0)
      .flatMap((_, tx) => Locker.of(() => rows.length || tx.client.write("row")).withLock(mutex))
      .peek(tick);
    return { mutex, manager, rows, insertOnce, separate: insertOnce.withManager(manager, apart) };
  }

  it("exclude each other when one starts the other in the background", async () => {
    const { manager, rows, insertOnce, separate } = scene();
    const first = await insertOnce
      .map(() => [separate.execute()])
      .peek(() => tick().then(tick))
      .withManager(manager)
      .execute();

    expect([(await first.value[0]).ok, rows]).toEqual([true, ["row"]]);
  });

  it("borrow one at a time from a parent that runs them through flatMap", async () => {
    const { mutex, manager, rows, separate } = scene();
    const result = await Transactional.of(() => Locker.run(mutex, () => {}))
      .flatMap(() => sideBySide([separate, separate]))
      .withManager(manager)
      .execute();

    expect([result.value.map(({ ok }) => ok), rows]).toEqual([[true, true], ["row"]]);
  });

  it("borrow one at a time from a Locker, however often each takes the lock", async () => {
    const { mutex, manager, rows, insertOnce } = scene();
    const twice = insertOnce.flatMap(() => Locker.of(() => {}).withLock(mutex)).withManager(manager);
    const result = await Locker.of(() => 0)
      .flatMap(() => sideBySide([twice, twice]))
      .withLock(mutex)
      .execute();

    expect([result.value.map(({ ok }) => ok), rows]).toEqual([[true, true], ["row"]]);
  });
});

it("has a transaction's next use of a lock wait for the callback that a re-entered use abandoned", async () => {
  const [log, slow, controller] = [[], gate(), new AbortController()];
  const lock = { lock: () => log.push("lock"), unlock: () => log.push("unlock") };
  const inner = Locker.of(() => (controller.abort(), slow.opened.then(() => log.push("abandoned")))).withLock(lock);
  await Transactional.run(memory().manager, async () => {
    await Locker.run(lock, () => inner, { signal: controller.signal });
    void tick().then(slow.open);
    return Locker.run(lock, () => log.push("next"));
  });

  expect(log).toEqual(["lock", "abandoned", "next", "unlock"]);
});

describe("a job whose round loses its lease, and schedules the next from a step", () => {
  it.each([
    ["the transaction under the lock", (lock, manager, step) => Locker.run(lock, () => Transactional.run(manager, step, apart))],
    ["the lock in the transaction", (lock, manager, step) => Transactional.run(manager, () => Locker.run(lock, step), apart)],
  ])("succeeds with a fresh lease, with %s", async (_, inRound) => {
    const [{ manager }, results, done] = [memory(), [], gate()];
    let leases = 0;
    let lost;
    const lock = { lock: () => ++leases, unlock() {}, isHeld: (lease) => lease !== lost };
    async function round(number) {
      const result = await inRound(lock, manager, () => {
        if (number === 1) lost = leases;
        if (number < 3) setTimeout(() => round(number + 1));
      });
      if (results.push(result.error?.name) === 3) done.open();
    }
    void round(1);
    await done.opened;

    expect(results).toEqual(["LockLostError", undefined, undefined]);
  });

  it("commits nothing without one", async () => {
    const [{ manager, rows }, over] = [memory(), gate()];
    let late;
    await Locker.run({ lock() {}, unlock() {}, isHeld: () => !late }, () => {
      late = over.opened.then(() => Transactional.run(manager, (tx) => tx.client.write("late")));
    });
    over.open();

    expect([(await late).error, rows]).toEqual([expect.any(LockLostError), []]);
  });
});

it("lets a step and a lock spread what they are given", async () => {
  const inner = { lock: vi.fn(), unlock() {} };
  const controller = new AbortController();
  const outer = { lock: (options) => inner.lock({ ...options }), unlock() {} };
  const { value } = await Locker.run(outer, (context) => ({ ...context }), { signal: controller.signal, wait: 5 });

  expect(value).toEqual({ signal: expect.any(AbortSignal), lease: undefined });
  expect(inner.lock.mock.calls).toEqual([
    [{ signal: expect.any(AbortSignal), onLost: expect.any(Function), wait: 5, cancellable: true }],
  ]);
});

it.each([new Mutex(), new Semaphore(1), new KeyedMutex().for("a")])("answers a wait on %o that runs out", async (lock) => {
  await lock.lock();

  expect(await lock.lock({ wait: 5 })).toEqual(error(new LockBusyError("The lock was not free within 5 ms")));
  lock.unlock();
  expect(await lock.lock({ wait: 0 })).toBeUndefined();
});

it("refuses an isHeld that answers with a promise", async () => {
  const result = await Locker.run({ lock() {}, unlock() {}, isHeld: async () => false }, () => 1);

  expect(String(result.error)).toMatch(/^TypeError: isHeld: expected a boolean/);
});
