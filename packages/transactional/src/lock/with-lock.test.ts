import { error, ok } from "@mon/core";
import { afterEach, describe, expect, it, vi } from "vitest";
import { KeyedMutex, LockBusyError, Locker, LockLostError, Mutex, Transactional } from "../index.js";
import { memory } from "../testing/memory.js";
import { gate, never, tick } from "../testing/time.js";

const boom = new Error("boom");
const under = (lock, step, options) => Locker.of(step).withLock(lock, options);
const isFree = async (lock) => (await under(lock, () => {}, { wait: 0 }).execute()).ok;

function logging(overrides = {}) {
  const log = [];
  const lock = { lock: () => log.push("lock") && "lease", unlock: (lease) => log.push(`unlock ${lease}`), ...overrides };
  return { lock, log };
}

function leased() {
  const state = { held: true, renewing: true, unlocked: 0, lose: undefined };
  const lock = {
    lock: ({ onLost }) => void (state.lose = onLost),
    unlock: () => state.unlocked++,
    isHeld: () => state.held,
    stopRenewing: () => (state.renewing = false),
  };
  return { lock, state };
}

afterEach(() => vi.useRealTimers());

describe("a lock of the user's own", () => {
  it("hands its lease to the steps and to unlock, after a success or an error", async () => {
    const { lock, log } = logging();

    expect(await under(lock, ({ lease }) => lease).execute()).toEqual(ok("lease"));
    expect(
      await under(
        () => lock,
        () => Promise.reject(boom),
      ).execute(),
    ).toEqual(error(boom));
    expect(log).toEqual(["lock", "unlock lease", "lock", "unlock lease"]);
  });

  it("runs no step and no unlock when lock or its supplier fails", async () => {
    const { lock, log } = logging({ lock: () => error(boom) });

    expect(await under(lock, () => log.push("step")).execute()).toEqual(error(boom));
    expect(
      await under(
        () => Promise.reject(boom),
        () => log.push("step"),
      ).execute(),
    ).toEqual(error(boom));
    expect(log).toEqual([]);
  });

  it("keeps the result when unlock fails", async () => {
    const onCleanupError = vi.fn();

    expect(await under(logging({ unlock: () => Promise.reject(boom) }).lock, () => 1).execute({ onCleanupError })).toEqual(ok(1));
    expect(onCleanupError.mock.calls).toEqual([[boom]]);
  });

  it.each([0, 5])("is busy after wait: %i even if it ignores that, and a late grant is given back", async (wait) => {
    const granted = gate();
    const { lock, log } = logging({ lock: () => granted.opened });
    expect((await under(lock, () => log.push("step"), { wait }).execute()).error).toBeInstanceOf(LockBusyError);

    granted.open("late");
    await tick();
    expect(log).toEqual(["unlock late"]);
  });

  it("is refused if it is none, as is a bad wait", async () => {
    expect(() => under({}, () => 1)).toThrow(/a lock with lock and unlock/);
    expect(
      (
        await under(
          () => undefined,
          () => 1,
        ).execute()
      ).error,
    ).toBeInstanceOf(TypeError);
    expect(() => under(new Mutex(), () => 1, { wait: NaN })).toThrow(/wait must be .*, got NaN/);
  });
});

describe("an abort during a step", () => {
  it("answers at once, and keeps the lock, unrenewed, until the callback settles", async () => {
    const [{ lock, state }, done, controller] = [leased(), gate(), new AbortController()];
    const pending = under(lock, () => done.opened).execute({ signal: controller.signal });
    await tick();
    controller.abort(boom);

    expect(await pending).toEqual(error(boom));
    expect(state).toMatchObject({ renewing: false, unlocked: 0 });
    done.open();
    await tick();
    expect(state.unlocked).toBe(1);
  });

  it("has unlocked by the time it answers if the callback heeds the signal", async () => {
    const [{ lock, state }, controller] = [leased(), new AbortController()];
    const heeding = ({ signal }) => new Promise((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)));
    const pending = under(lock, heeding).execute({ signal: controller.signal });
    await tick();
    controller.abort(boom);

    expect([await pending, state.unlocked]).toEqual([error(boom), 1]);
  });
});

describe("a lock that is already held", () => {
  it("lets a Locker given to flatMap run, also from under another lock", async () => {
    const keyed = new KeyedMutex();
    const nest = (key, inner) =>
      Locker.of(() => 0)
        .flatMap(() => inner)
        .withLock(keyed.for(key), { wait: 0 });

    expect(await nest("a", nest("b", nest("a", ok("inside")))).execute()).toEqual(ok("inside"));
    expect(keyed.size).toBe(0);
  });

  it("is not re-entrant in any other way", async () => {
    const mutex = new Mutex();

    expect((await under(mutex, () => under(mutex, () => 1, { wait: 5 }).execute()).execute()).error).toBeInstanceOf(
      LockBusyError,
    );
  });
});

describe("a Locker in a transaction", () => {
  it("holds its lock until the transaction ends, and frees it before the hooks", async () => {
    const { manager, log } = memory();
    const lock = { lock: () => log.push("lock"), unlock: () => log.push("unlock") };
    await Transactional.of((tx) => tx.afterCommit(() => log.push("hook")))
      .flatMap(() => under(lock, () => log.push("first")))
      .map(() => under(lock, () => log.push("second")).execute())
      .withManager(manager)
      .execute();

    expect(log).toEqual(["begin", "lock", "first", "second", "commit", "unlock", "hook"]);
  });

  it("takes turns with other uses of the lock there", async () => {
    const [mutex, seen] = [new Mutex(), []];
    const use = (name) => under(mutex, () => seen.push(`${name} in`) && tick().then(() => seen.push(`${name} out`))).execute();
    await Transactional.of(() => Promise.all([use("a"), use("b")]))
      .withManager(memory().manager)
      .execute();

    expect([seen, await isFree(mutex)]).toEqual([["a in", "a out", "b in", "b out"], true]);
  });

  it("shares the lock with a new transaction inside, which does not free it", async () => {
    const [{ manager }, { lock, log }] = [memory(), logging()];
    const locking = Transactional.of(() => 0).flatMap(() => under(lock, () => {}));
    await locking
      .flatMap(() => locking.withManager(manager, { propagation: "new" }))
      .peek(() => log.push("still held"))
      .withManager(manager)
      .execute();

    expect(log).toEqual(["lock", "still held", "unlock lease"]);
  });

  it("waits 10 s by default", async () => {
    vi.useFakeTimers();
    const pending = Transactional.of(() => under({ lock: never, unlock() {} }, () => 1).execute())
      .withManager(memory().manager)
      .execute();
    await vi.advanceTimersByTimeAsync(10_000);

    expect((await pending).error).toEqual(new LockBusyError("The lock was not free within 10000 ms"));
  });
});

describe("a lost lease", () => {
  it("aborts the step", async () => {
    const { lock, state } = leased();
    let signal;
    const pending = under(lock, (context) => never((signal = context.signal))).execute();
    await tick();
    state.lose(boom);
    const { error: lost } = await pending;

    expect(lost).toBeInstanceOf(LockLostError);
    expect([lost.cause, lost.result, lost.retryable, signal.reason]).toEqual([boom, undefined, undefined, lost]);
  });

  it("holds the result of work that had finished, and is then not retryable", async () => {
    const { lock, state } = leased();
    const result = await under(lock, () => {
      state.held = false;
      return "done";
    }).execute();

    expect(result.error).toMatchObject({ _tag: "LockLostError", result: ok("done"), retryable: false });
    expect(state.unlocked).toBe(1);
  });

  it("starts no further step", async () => {
    const [{ lock, state }, next] = [leased(), vi.fn()];
    const result = await Locker.of(() => (state.held = false))
      .map(next)
      .withLock(lock)
      .execute();

    expect([result.error.name, result.error.result, next.mock.calls]).toEqual(["LockLostError", undefined, []]);
  });

  it.each([
    [
      "given to its flatMap",
      (lock, steps, manager) =>
        Locker.of(() => 0)
          .flatMap(() => steps.withManager(manager))
          .withLock(lock),
    ],
    ["executed in its step", (lock, steps, manager) => under(lock, () => steps.withManager(manager).execute())],
    [
      "around it",
      (lock, steps, manager) =>
        Transactional.of(() => under(lock, () => 0).execute())
          .flatMap(() => steps)
          .withManager(manager),
    ],
  ])("stops the COMMIT of a transaction %s", async (_, arrange) => {
    const [{ lock, state }, { manager, log }] = [leased(), memory()];
    const result = await arrange(
      lock,
      Transactional.of(() => (state.held = false)),
      manager,
    ).execute();
    await tick();

    expect(result.error).toBeInstanceOf(LockLostError);
    expect([log, state.unlocked]).toEqual([["begin", "rollback"], 1]);
  });

  it("does not stop a transaction that starts after the lock was given back", async () => {
    const [{ lock, state }, { manager }, over] = [leased(), memory(), gate()];
    const later = await under(lock, () => [
      over.opened.then(() =>
        Transactional.of(() => 1)
          .withManager(manager)
          .execute(),
      ),
    ]).execute();
    state.held = false;
    over.open();

    expect(await later.value[0]).toEqual(ok(1));
  });
});
