import { error, ok } from "@mon/core";
import { describe, expect, it, vi } from "vitest";
import { CommitUnknownError, Locker, Transactional } from "../index.js";
import { Conflict, memory } from "../testing/memory.js";
import { gate, never } from "../testing/time.js";

const { run } = Transactional;

describe("a transaction with retry, around one that may have committed", () => {
  async function commitsOf(arrange, when) {
    const commit = vi.fn(() => error(new CommitUnknownError()));
    const pay = Transactional.of(() => 1).withManager(memory({ commit }).manager);
    await run(memory().manager, () => arrange(pay), { retry: { delay: 0, when } });
    return commit.mock.calls.length;
  }
  const nested = (pay) => Transactional.of(() => 0).flatMap(() => pay);

  it.each([
    ["mapped", (pay) => nested(pay).mapError(() => new Conflict())],
    ["mapped in a step that executes it", async (pay) => (await pay.execute()).mapError(() => new Conflict())],
    ["mapped in a Locker", (pay) => Locker.run({ lock() {}, unlock() {} }, async () => (await pay.execute()).mapError(String))],
  ])("does not run it again when its error is %s", async (_, arrange) => {
    expect(await commitsOf(arrange, () => true)).toBe(1);
  });

  it("does if when is that very class, or a recover has dealt with it", async () => {
    expect(await commitsOf(nested, CommitUnknownError)).toBe(3);
    expect(await commitsOf((pay) => nested(pay).recover(CommitUnknownError, () => error(new Conflict())))).toBe(3);
  });
});

describe("a transaction's TimeoutError", () => {
  it("has the last attempt's error as its cause, and a stack that reaches the caller", async () => {
    const conflict = new Conflict();
    async function placeTheOrder() {
      return await run(memory().manager, ({ attempt }) => (attempt > 1 ? never() : error(conflict)), {
        retry: { delay: 0 },
        timeout: 100,
      });
    }
    const { error: timeout } = await placeTheOrder();

    expect([timeout.name, timeout.cause]).toEqual(["TimeoutError", conflict]);
    expect(timeout.stack).toContain("placeTheOrder");
  });
});

it("commits nothing on an isRetryable that answers with a promise", async () => {
  const { manager } = memory({ isRetryable: async () => false });
  const result = await run(manager, (tx) => tx.client.write("conflict"), { retry: {}, onCleanupError() {} });

  expect(String(result.error)).toMatch(/^TypeError: isRetryable: expected a boolean/);
});

describe("a job that schedules its next round from a step", () => {
  const leased = { lock: () => ({ renewing: Promise.resolve() }), unlock() {}, isHeld: () => true };
  // Its client keeps a promise, as a driver's does, and so the async context in which the transaction began.
  const manager = (identity) => ({ identity, begin: () => ({ pending: Promise.resolve() }), commit() {}, rollback() {} });
  const managers = [manager({}), manager({})];
  const apart = { propagation: "new", timeout: 60_000 };

  it.each([
    ['a "new" transaction', (step) => run(managers[0], step, apart)],
    ["one with retry", (step) => run(managers[0], step, { ...apart, retry: {} })],
    ["a joined one", (step) => run(managers[0], () => run(managers[0], step), apart)],
    ["two managers in turn", (step, round) => run(managers[round % 2], step, apart)],
    ["a leased lock", (step) => Locker.run(leased, step)],
    ["both", (step) => Locker.run(leased, () => run(managers[0], step, apart))],
  ])("of %s keeps no earlier round in memory", async (_, inRound) => {
    const [rounds, done] = [[], gate()];
    function schedule() {
      const state = {};
      rounds.push(new WeakRef(state));
      void inRound((context) => {
        context.afterCommit?.(() => state);
        if (context.lease) context.lease.state = state;
        setImmediate(rounds.length < 30 ? schedule : () => done.open((gc(), rounds.filter((round) => round.deref()).length)));
        return ok();
      }, rounds.length);
    }
    schedule();

    expect(await done.opened).toBeLessThan(8);
  });
});
