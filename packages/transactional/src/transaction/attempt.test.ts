import { error, ok } from "@mon/core";
import { afterEach, describe, expect, it, vi } from "vitest";
import { CommitUnknownError, RolledBackError, TimeoutError, Transactional, TransactionClosedError } from "../index.js";
import { Conflict, memory, writing } from "../testing/memory.js";
import { gate, never, tick } from "../testing/time.js";

const boom = new Error("boom");
const fail = () => Promise.reject(boom);
const hooked = (seen) =>
  Transactional.of((tx) => {
    tx.afterCommit(() => seen.push("afterCommit"));
    tx.afterRollback(() => seen.push("afterRollback"));
  });

afterEach(() => vi.useRealTimers());

describe("a manager of the user's own", () => {
  it.each([
    ["returns nothing", (_, steps) => void steps(), "boom"],
    ["does not call the steps", () => {}, "runSteps: expected it to call the steps"],
  ])("commits nothing if its runSteps %s", async (_, runSteps, message) => {
    const { manager, log } = memory({ runSteps });
    const result = await Transactional.run(manager, () => tick().then(fail));

    expect([result.error.message, log]).toEqual([expect.stringContaining(message), ["begin", "rollback"]]);
  });

  it("needs only three methods that ignore their arguments", async () => {
    const log = [];
    const manager = {
      begin: () => void log.push("begin"),
      commit: () => log.push("commit"),
      rollback: () => log.push("rollback"),
    };

    expect(
      await Transactional.ofChecked(() => 1)
        .withManager(manager)
        .execute(),
    ).toEqual(ok(1));
    expect(await Transactional.of(fail).withManager(manager).execute()).toEqual(error(boom));
    expect(log).toEqual(["begin", "commit", "begin", "rollback"]);
  });

  it("may give its client as a value, a Result, an Executable or a promise of one", async () => {
    const client = { execute: () => error("this is a driver's method") };
    const executable = Transactional.of(() => client).withManager(memory().manager);

    for (const outcome of [client, ok(client), executable, Promise.resolve(executable)]) {
      const manager = memory({ begin: () => outcome }).manager;
      expect(
        (
          await Transactional.of((tx) => tx.client)
            .withManager(manager)
            .execute()
        ).value,
      ).toBe(client);
    }
  });

  it("is told the isolation and readOnly", async () => {
    const { manager, begins } = memory();
    await Transactional.of(() => 1)
      .withManager(manager, { isolation: "serializable", readOnly: true })
      .execute();

    expect(begins).toMatchObject([{ isolation: "serializable", readOnly: true }]);
  });
});

describe("faults", () => {
  it.each([fail, () => error(boom)])("runs no step and no rollback when begin fails", async (begin) => {
    const { manager, log } = memory({ begin });

    expect(
      await Transactional.of(() => log.push("step"))
        .withManager(manager)
        .execute(),
    ).toEqual(error(boom));
    expect(log).toEqual([]);
  });

  it("rolls back a refused commit", async () => {
    const { manager, log } = memory({ commit: () => error(boom) });

    expect(await hooked(log).withManager(manager).execute()).toEqual(error(boom));
    expect(log).toEqual(["begin", "rollback", "afterRollback"]);
  });

  it("neither retries nor runs a hook after an unknown commit", async () => {
    const { manager, log } = memory({ commit: () => error(new CommitUnknownError("lost")) });
    const result = await hooked(log)
      .withManager(manager, { retry: { when: () => true } })
      .execute();

    expect(result.error).toMatchObject({ _tag: "CommitUnknownError", retryable: false });
    expect(log).toEqual(["begin"]);
  });

  it("lets an unknown end outrank the step's error, which is its cause", async () => {
    const { manager, log } = memory({ rollback: () => error(new CommitUnknownError("ended outside")) });
    const result = await hooked(log).map(fail).withManager(manager).execute();

    expect(result.error).toMatchObject({ _tag: "CommitUnknownError", cause: boom });
    expect(log).toEqual(["begin"]);
  });

  it("keeps the result when the rollback or a hook fails, and runs the other hooks", async () => {
    const { manager, log } = memory({ rollback: fail });
    const onCleanupError = vi.fn();
    const result = await Transactional.of(({ afterRollback }) => {
      afterRollback(() => error(new RangeError("first")));
      afterRollback(() => tick().then(() => log.push("second")));
      afterRollback(() => log.push("third"));
      return error("late");
    })
      .withManager(manager)
      .execute({ onCleanupError });

    expect(result).toEqual(error("late"));
    expect(onCleanupError.mock.calls).toEqual([[boom], [new RangeError("first")]]);
    expect(log).toEqual(["begin", "second", "third"]);
  });

  it("aborts the steps when the manager reports a lost connection", async () => {
    const { manager, begins, log } = memory();
    const pending = Transactional.of(never).withManager(manager).execute();
    await tick();
    begins[0].onLost(boom);

    expect([await pending, begins[0].signal.aborted, log]).toEqual([error(boom), true, ["begin", "rollback"]]);
  });

  it("refuses a query or a hook after the end", async () => {
    const { value: tx } = await Transactional.of((tx) => tx)
      .withManager(memory().manager)
      .execute();

    expect(() => tx.client.write("late")).toThrow(TransactionClosedError);
    expect(() => tx.afterCommit(() => {})).toThrow(TransactionClosedError);
  });

  it("queues the transactions of an exclusive manager", async () => {
    const { manager, log } = memory({ exclusive: true });
    await Promise.all([tick, fail, tick].map((step) => Transactional.of(step).withManager(manager).execute()));

    expect(log).toEqual(["begin", "commit", "begin", "rollback", "begin", "commit"]);
  });
});

describe("retry", () => {
  it("reruns the whole recipe after a conflict, and drops the failed attempts' afterCommit hooks", async () => {
    const { manager, log } = memory();
    const result = await hooked(log)
      .map((_, tx) => (tx.attempt < 2 ? error(new Conflict()) : tx.attempt))
      .withManager(manager, { retry: { delay: 0 } })
      .execute();

    expect(result).toEqual(ok(2));
    expect(log).toEqual(["begin", "rollback", "afterRollback", "begin", "commit", "afterCommit"]);
  });

  it("follows the driver's error even if a step caught it", async () => {
    const { manager, log } = memory();
    const result = await Transactional.of(writing("conflict"))
      .withManager(manager, { retry: { attempts: 2, delay: 0 } })
      .execute();

    expect(result.error).toSatisfy((found) => found instanceof RolledBackError && found.cause instanceof Conflict);
    expect(log).toEqual(["begin", "rollback", "begin", "rollback"]);
  });

  it.each([
    [undefined, new Conflict(), 1],
    [{ delay: 0 }, boom, 1],
    [{ delay: 0, when: RangeError }, new RangeError(), 3],
    [{ delay: 0, when: RangeError }, new Conflict(), 3],
  ])("with %o, runs a recipe that fails with %s %i times", async (retry, cause, times) => {
    const { manager, begins } = memory();

    expect(
      await Transactional.of(() => error(cause))
        .withManager(manager, { retry })
        .execute(),
    ).toEqual(error(cause));
    expect(begins).toHaveLength(times);
  });

  it("waits 10 ms at first, and counts the timeout over all attempts", async () => {
    vi.useFakeTimers();
    const { manager, begins } = memory();
    const pending = Transactional.of(() => error(new Conflict()))
      .withManager(manager, { timeout: 50, retry: { attempts: Infinity, jitter: false } })
      .execute();
    await vi.advanceTimersByTimeAsync(50);

    expect((await pending).error).toBeInstanceOf(TimeoutError);
    expect([begins.length, vi.getTimerCount()]).toEqual([3, 0]);
  });
});

describe("abort", () => {
  it("begins nothing on a signal that has already aborted", async () => {
    const { manager, log } = memory();

    expect(
      await hooked(log)
        .withManager(manager)
        .execute({ signal: AbortSignal.abort(boom) }),
    ).toEqual(error(boom));
    expect(log).toEqual([]);
  });

  it("rolls back a transaction that is granted late, before the next in the queue begins", async () => {
    const granted = gate();
    const { manager, log } = memory({ exclusive: true, begin: () => granted.opened.then(() => log.push("begin")) });
    const recipe = Transactional.of(() => log.push("step"));
    // On the real clock the time could be up before BEGIN is sent.
    vi.useFakeTimers();
    const late = recipe.withManager(manager, { timeout: 1 }).execute();
    await vi.advanceTimersByTimeAsync(1);
    expect((await late).error).toBeInstanceOf(TimeoutError);

    const next = recipe.withManager(manager).execute();
    granted.open();
    await next;
    expect(log).toEqual(["begin", "rollback", "begin", "step", "commit"]);
  });

  it("checks the deadline before COMMIT, when a step has blocked the timer", async () => {
    const { manager, log } = memory();
    const block = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60);

    expect((await Transactional.of(block).withManager(manager, { timeout: 50 }).execute()).error).toBeInstanceOf(TimeoutError);
    expect(log).not.toContain("commit");
  });

  it("gives the real outcome of a COMMIT that was already sent", async () => {
    const controller = new AbortController();
    const { manager } = memory({
      commit: () =>
        tick()
          .then(() => controller.abort())
          .then(tick),
    });

    expect(
      await Transactional.of(() => 1)
        .withManager(manager)
        .execute({ signal: controller.signal }),
    ).toEqual(ok(1));
  });

  it("gives up on a COMMIT that is silent for 5 s after the abort", async () => {
    vi.useFakeTimers();
    const dropConnection = vi.fn();
    const { manager, log } = memory({ commit: never, dropConnection });
    const pending = hooked(log).withManager(manager, { timeout: 100 }).execute();
    await vi.advanceTimersByTimeAsync(5_099);
    expect(dropConnection).not.toHaveBeenCalled();
    await vi.advanceTimersByTimeAsync(1);

    expect((await pending).error).toBeInstanceOf(CommitUnknownError);
    expect([dropConnection.mock.calls.length, log]).toEqual([1, ["begin"]]);
  });

  it("claims no rollback if the dropped connection's transaction had ended outside mon", async () => {
    vi.useFakeTimers();
    const { manager, log } = memory({ rollback: never, dropConnection: () => error(new CommitUnknownError("ended outside")) });
    const pending = hooked(log).map(never).withManager(manager, { timeout: 100 }).execute();
    await vi.advanceTimersByTimeAsync(1_100);

    expect((await pending).error).toMatchObject({ _tag: "CommitUnknownError", cause: { _tag: "TimeoutError" } });
    expect(log).toEqual(["begin"]);
  });

  it("drops a connection whose ROLLBACK is silent after the abort", async () => {
    vi.useFakeTimers();
    const [dropConnection, onCleanupError] = [vi.fn(), vi.fn()];
    const { manager } = memory({ rollback: never, dropConnection });
    const pending = Transactional.of(never).withManager(manager, { timeout: 100 }).execute({ onCleanupError });
    await vi.advanceTimersByTimeAsync(1_100);

    expect((await pending).error).toBeInstanceOf(TimeoutError);
    expect([dropConnection.mock.calls.length, onCleanupError.mock.calls.length]).toEqual([1, 1]);
  });
});

it.each([
  [{ isolation: "snapshot" }, RangeError, /isolation must be one of .*, got "snapshot"/],
  [{ propagation: "nested" }, RangeError, /propagation must be one of .*, got "nested"/],
  [{ readOnly: "yes" }, RangeError, /readOnly must be a boolean, got "yes"/],
  [{ timeout: -1 }, RangeError, /timeout must be .*, got -1/],
  [{ timeout: Infinity }, RangeError, /timeout must be .*, got Infinity/],
  [{ retry: { attempts: 0 } }, RangeError, /attempts must be .*, got 0/],
  [{ retry: 3 }, RangeError, /retry.*, got 3/],
])("withManager refuses %o", (options, Class, message) => {
  const bind = () => Transactional.of(() => 1).withManager(memory().manager, options);

  expect(bind).toThrow(Class);
  expect(bind).toThrow(message);
});

it("withManager refuses what is no manager", () => {
  expect(() => Transactional.of(() => 1).withManager({ connect() {} })).toThrow(/a manager with begin, commit and rollback/);
});
