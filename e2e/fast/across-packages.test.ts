// What needs two packages to show, with one copy of them and with two.
import { createRequire } from "node:module";
import { tracingChannel } from "node:diagnostics_channel";
import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { AsyncResult, matchError, Result } from "@mon/result";
import { CommitUnknownError, currentTransaction, Mutex, Transactional, transactional } from "@mon/transactional";
import { AsyncTry, each, stream } from "@mon/try";
import { describe, expect, it, onTestFinished, vi } from "vitest";

const require = createRequire(import.meta.url);
const names = ["@mon/result", "@mon/transactional", "@mon/try"];
const esm = Object.assign({}, ...(await Promise.all(names.map((name) => import(name)))));
const cjs = Object.assign({}, ...names.map((name) => require(name)));

function database(commit = () => {}) {
  const rows = [];
  const manager = { begin: () => [], commit: (written) => (rows.push(...written), commit()), rollback() {} };
  return { rows, manager };
}

describe.each([
  ["the same copy", esm],
  ["another copy", cjs],
])("with work of %s", (_, other) => {
  const write = (row) => other.Transactional.of((tx) => tx.client.push(row));

  describe("a transaction whose COMMIT is unknown", () => {
    function payment() {
      const { rows, manager } = database(() => Result.error(new other.CommitUnknownError("no answer")));
      return { rows, pay: write("paid").withManager(manager) };
    }
    const hide = () => new Error("payment failed");

    it.each([
      ["passed on", (pay) => AsyncTry.from(() => pay)],
      ["replaced", (pay) => other.AsyncTry.from(() => pay).mapError(hide)],
      ["in any", (pay) => other.AsyncTry.any([pay])],
      ["in each", (pay) => other.each([1], () => AsyncTry.from(() => pay).mapError(hide), { concurrency: 1 })],
      ["in allSettled", (pay) => other.AsyncTry.allSettled([pay]).filter(() => false)],
      ["executed in a step and replaced there", (pay) => AsyncTry.from(async () => (await pay.execute()).mapError(hide))],
      ["executed in a step that then throws", (pay) => AsyncTry.of(() => pay.execute().then(() => Promise.reject(hide())))],
      [
        "under a lock",
        (pay) =>
          other.Locker.of(() => {})
            .flatMap(() => pay)
            .mapError(hide)
            .withLock(new Mutex()),
      ],
      [
        "yielded",
        (pay) =>
          other.AsyncTry.gen(async function* () {
            yield* pay;
          }).mapError(hide),
      ],
    ])("is not run again when it is %s", async (_, wrap) => {
      const { rows, pay } = payment();

      const result = await AsyncTry.from(() => wrap(pay))
        .retry({ delay: 0, when: () => true })
        .execute();

      expect([result.ok, rows]).toEqual([false, ["paid"]]);
    });

    it("is run again if when is that very class", async () => {
      const { rows, pay } = payment();

      await AsyncTry.from(() => pay)
        .retry({ delay: 0, when: CommitUnknownError })
        .execute();

      expect(rows).toHaveLength(3);
    });
  });

  it.each([
    ["timeout", (work) => other.AsyncTry.from(() => work).timeout(60_000)],
    ["all", (work) => other.AsyncTry.all([work])],
    ["any", (work) => other.AsyncTry.any([work])],
    ["each", (work) => other.each([work], (item) => item, { concurrency: 1 })],
  ])("an abort rolls back a transaction under %s", async (_, wrap) => {
    const { rows, manager } = database();
    const caller = new AbortController();
    const work = write("a").peek(() => (caller.abort(), sleep(1)));

    const result = await AsyncTry.from(() => wrap(work.withManager(manager))).execute({ signal: caller.signal });

    expect([Result.errorOrThrow(result), rows]).toEqual([caller.signal.reason, []]);
  });

  it("an AsyncResult that rejects before its turn in all is an error", async () => {
    const bug = new Error("bug");
    const rejecting = other.AsyncResult.ok(1).mapValue(() => {
      throw bug;
    });

    expect(await AsyncTry.all([AsyncTry.of(() => sleep(5)), rejecting], { concurrency: 1 }).execute()).toEqual(Result.error(bug));
  });

  it("a generator yields every kind of recipe, in its own transaction", async () => {
    const { rows, manager } = database();

    const result = await Transactional.run(manager, async function* () {
      yield* write(yield* other.AsyncTry.ok("a"));
      yield* write(yield* other.Try.ok("b")).withManager(manager, { propagation: "mandatory" });
      yield* write(yield* other.Locker.of(() => "c").withLock(new Mutex()));
      return other.Result.ok(yield* other.AsyncResult.ok("done"));
    });

    expect([result.orElseThrow(), rows]).toEqual(["done", ["a", "b", "c"]]);
  });

  it("a recipe that cannot run in a generator is a TypeError", async () => {
    async function* body() {
      yield* write("a");
    }

    expect(Result.errorOrThrow(await AsyncTry.gen(body).execute())).toBeInstanceOf(TypeError);
    await expect(AsyncResult.gen(body)).rejects.toThrow(TypeError);
  });

  it("a decorated method joins a transaction, and its error Result dooms that", async () => {
    const { rows, manager } = database();
    const refuse = transactional(manager)(async () => (currentTransaction(manager).client.push("a"), other.Result.error("no")), {
      kind: "method",
    });

    const result = await other.Transactional.run(manager, async () => void (await refuse()));

    expect([Result.errorOrThrow(result).name, rows]).toEqual(["RolledBackError", []]);
  });

  it("a generator's finally block runs a transaction after an abort, which is waited for", async () => {
    const { rows, manager } = database();
    const caller = new AbortController();
    const order = AsyncTry.gen(async function* () {
      try {
        yield* other.AsyncTry.of(() => caller.abort());
      } finally {
        yield* write("undone").withManager(manager);
      }
    });

    const result = await order.execute({ signal: caller.signal });

    expect([Result.errorOrThrow(result), rows]).toEqual([caller.signal.reason, ["undone"]]);
  });

  it.each([
    ["an AsyncTry", (fail, retry) => other.AsyncTry.from(fail).retry(retry)],
    ["a transaction", (fail, retry) => other.Transactional.of(fail).withManager(database().manager, { retry })],
  ])("a timeout that ends the wait which delayFor gave %s has the last error as its cause", async (_, retrying) => {
    const throttled = new Error("throttled");
    const delayFor = vi.fn(() => 20_000);
    const work = retrying(() => Result.error(throttled), { when: () => true, delayFor });
    async function placeTheOrder() {
      return await AsyncTry.from(() => work)
        .timeout(1)
        .execute();
    }

    const timeout = Result.errorOrThrow(await placeTheOrder());

    expect([timeout.name, timeout.cause, delayFor.mock.calls]).toEqual(["TimeoutError", throttled, [[throttled, 1]]]);
    expect(timeout.stack).toContain("placeTheOrder");
  });

  it("an error from fromPromise is yielded, and matched by its tag", async () => {
    class Offline extends other.TaggedError("Offline") {}

    const result = await AsyncTry.gen(async function* () {
      yield* other.AsyncResult.fromPromise(Promise.reject("down"), (cause) => new Offline({ cause }));
    }).execute();

    expect(matchError(other.errorOrThrow(result), { Offline: ({ cause }) => cause }, String)).toBe("down");
  });

  it("a lock and the transactions under it are each published once", async () => {
    const { manager } = database();
    const spans = [];
    for (const name of ["mon:lock", "mon:transaction"]) {
      const channel = tracingChannel(name);
      const subscriber = { asyncEnd: ({ result }) => spans.push([name, result.value]) };
      channel.subscribe(subscriber);
      onTestFinished(() => channel.unsubscribe(subscriber));
    }

    await other.Locker.run(new Mutex(), () => Transactional.run(manager, () => write("a").withManager(manager)));

    expect(spans).toEqual([
      ["mon:transaction", 1],
      ["mon:transaction", 1],
      ["mon:lock", 1],
    ]);
  });

  it("a Node stream is read once, and is destroyed when its reader leaves", async () => {
    const source = Readable.from([1, 2, 3, 4, 5]);
    const f = vi.fn((number) => other.AsyncTry.ok(number));

    for await (const result of stream(source, f, { concurrency: 2 })) if (result.orElseThrow() === 2) break;

    expect([source.destroyed, f.mock.calls.length <= 4]).toEqual([true, true]);
    expect(Result.errorOrThrow(await other.each(source, f, { concurrency: 1 }).execute())).toBeInstanceOf(TypeError);
    expect((await each(Readable.from([1, 2]), f, { concurrency: 2 }).execute()).orElseThrow()).toEqual([1, 2]);
  });
});
