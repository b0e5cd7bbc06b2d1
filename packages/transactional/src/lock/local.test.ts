import { getEventListeners } from "node:events";
import { ok } from "@mon/core";
import fc from "fast-check";
import { expect, it } from "vitest";
import { KeyedMutex, LockBusyError, Locker, Mutex, Semaphore } from "../index.js";
import { gate, tick } from "../testing/time.js";

const contender = fc.record({
  key: fc.constantFrom("a", "__proto__", "constructor"),
  aborts: fc.boolean(),
  throws: fc.boolean(),
});

it.each([
  ["Mutex", 1, () => ({ lock: new Mutex() })],
  ["Semaphore", 3, () => ({ lock: new Semaphore(3) })],
  ["KeyedMutex", 1, () => ({ keyed: new KeyedMutex() })],
])("%s excludes and is fair under any schedule", (_, permits, make) =>
  fc.assert(
    fc.asyncProperty(fc.scheduler(), fc.array(contender, { maxLength: 15 }), async (scheduler, contenders) => {
      const { lock, keyed } = make();
      const lanes = new Map(contenders.map(({ key }) => [keyed && key, { asked: [], entered: [], inside: 0, most: 0 }]));

      const runs = contenders.map(async ({ key, aborts, throws }, index) => {
        const lane = lanes.get(keyed && key);
        const controller = new AbortController();
        if (aborts) void scheduler.schedule(Promise.resolve()).then(() => controller.abort());
        await scheduler.schedule(Promise.resolve());
        lane.asked.push(index);
        const work = async () => {
          lane.entered.push(index);
          lane.most = Math.max(lane.most, ++lane.inside);
          await scheduler.schedule(Promise.resolve());
          lane.inside--;
          if (throws) throw new Error("failed");
        };
        const result = await Locker.of(work)
          .withLock(keyed?.for(key) ?? lock)
          .execute({ signal: controller.signal });
        if (!aborts) expect([result.ok, lane.entered.includes(index)]).toEqual([!throws, true]);
      });
      await scheduler.waitFor(Promise.all(runs));
      await scheduler.waitIdle();

      for (const { asked, entered, most } of lanes.values()) {
        expect(most).toBeLessThanOrEqual(permits);
        expect(entered).toEqual(asked.filter((index) => entered.includes(index)));
      }
      if (keyed) expect(keyed.size).toBe(0);
      else expect(() => lock.unlock()).toThrow("the lock is not held");
    }),
  ),
);

it("lets as many in at once as a Semaphore has permits", async () => {
  const [semaphore, done] = [new Semaphore(2), gate()];
  const enter = (step) => Locker.of(step).withLock(semaphore, { wait: 0 }).execute();
  const holders = [enter(() => done.opened), enter(() => done.opened)];

  expect((await enter(() => 1)).error).toBeInstanceOf(LockBusyError);
  done.open();
  expect(await Promise.all(holders)).toEqual([ok(), ok()]);
});

it("counts the keys that are held or waited for", async () => {
  const [keyed, done] = [new KeyedMutex(), gate()];
  keyed.for("never used");
  const runs = ["a", "a", 1, "1", NaN, NaN].map((key) =>
    Locker.of(() => done.opened)
      .withLock(keyed.for(key))
      .execute(),
  );
  await tick();
  expect(keyed.size).toBe(4);

  done.open();
  await Promise.all(runs);
  expect(keyed.size).toBe(0);
});

it("serves 50,000 waiters on one signal in order, and leaves no listener", async () => {
  const [mutex, { signal }] = [new Mutex(), new AbortController()];
  let served = 0;
  const next = Locker.of(async () => served++).withLock(mutex);
  const results = await Promise.all(Array.from({ length: 50_000 }, () => next.execute({ signal })));

  expect(results.every((result, index) => result.value === index)).toBe(true);
  expect(getEventListeners(signal, "abort")).toEqual([]);
});

it.each([0, 1.5, NaN, undefined])("refuses a Semaphore of %s permits", (permits) => {
  expect(() => new Semaphore(permits)).toThrow(`Semaphore: permits must be a whole number from 1, got ${permits}`);
});
