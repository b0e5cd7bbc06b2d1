import { createRequire } from "node:module";
import { error, ok } from "@mon/core";
import { describe, expect, it, vi } from "vitest";
import { Locker, Mutex, TimeoutError, Transactional } from "./index.js";
import { Conflict, memory, writing } from "./testing/memory.js";
import { gate, never, tick } from "./testing/time.js";

const write = (row) => Transactional.of(writing(row));
const isFree = async (lock) => (await Locker.run(lock, () => {}, { wait: 0 })).ok;

describe("Transactional.gen", () => {
  it("runs what it yields in one transaction, another copy's too, and anew at each attempt", async () => {
    const copy = createRequire(import.meta.url)("@mon/transactional");
    const { manager, log, rows } = memory();
    const recipe = Transactional.gen(async function* (tx) {
      for (const row of ["a", "b"]) yield* write(row);
      yield* copy.Transactional.of(writing("c"));
      yield* write("d").withManager(manager, { propagation: "savepoint" });
      if (tx.attempt === 1) yield* error(new Conflict());
      return yield* Locker.of(() => tx.attempt).withLock(new Mutex());
    });

    expect(await recipe.withManager(manager, { retry: { delay: 0 } }).execute()).toEqual(ok(2));
    expect([log, rows]).toEqual([
      ["begin", "rollback", "begin", "commit"],
      ["a", "b", "c", "d"],
    ]);
  });

  it("runs a finally block in the transaction, before the rollback", async () => {
    const { manager, log } = memory();
    const result = await Transactional.run(manager, async function* () {
      try {
        yield* write("a").map(() => error("no"));
      } finally {
        log.push(...(yield* Transactional.of((tx) => tx.client.read())));
      }
    });

    expect([result, log]).toEqual([error("no"), ["begin", "a", "rollback"]]);
  });

  it("refuses a recipe that cannot run there, and one that is returned", async () => {
    const { manager, rows } = memory();
    const messageOf = async (body) => String((await Transactional.gen(body).withManager(manager).execute()).error);

    expect(
      await messageOf(async function* () {
        yield* Locker.of(() => 1);
      }),
    ).toMatch(/^TypeError: yield\*: .*withLock/);
    expect(
      await messageOf(async function* () {
        yield* write("a");
        return write("b");
      }),
    ).toMatch(/^TypeError: .*use yield\*/);
    expect(rows).toEqual([]);
  });
});

describe("a generator from another step", () => {
  async function* rowsOf(tx) {
    yield* tx.client.read();
  }

  it.each([
    ["of", () => write("a").flatMap(() => Transactional.of(rowsOf))],
    ["a function around it", () => write("a").flatMap(() => Transactional.of((tx) => rowsOf(tx)).map(() => 1))],
    ["map", () => write("a").map(function* () {})],
    ["of, as a compiler rewrites it", () => Transactional.of(() => ({ next() {}, throw() {}, [Symbol.asyncIterator]() {} }))],
    ["peek", () => write("a").peek((_, tx) => rowsOf(tx))],
  ])("is refused in %s, as nothing would run it", async (_, recipe) => {
    const { manager, rows } = memory();

    expect(String((await recipe().withManager(manager).execute()).error)).toMatch(/^TypeError: .*[Uu]se gen/);
    expect(rows).toEqual([]);
  });

  it("is a value if a later step reads it", async () => {
    const recipe = write("a")
      .map((_, tx) => rowsOf(tx))
      .map(async (rows) => {
        for await (const row of rows) return row;
      });

    expect(await recipe.withManager(memory().manager).execute()).toEqual(ok("a"));
  });
});

describe("Locker.gen", () => {
  it("keeps the lock until a body that was abandoned has closed", async () => {
    const [mutex, waiting, closing, controller] = [new Mutex(), gate(), gate(), new AbortController()];
    const recipe = Locker.gen(async function* () {
      try {
        await waiting.opened;
        yield* Locker.of(never);
      } finally {
        await closing.opened;
      }
    });
    const result = recipe.withLock(mutex).execute(controller);
    await tick();
    controller.abort("stop");

    expect((await result).error.cause).toBe("stop");
    const free = [await isFree(mutex)];
    for (const { open } of [waiting, closing]) free.push(await tick(open()).then(() => isFree(mutex)));
    expect(free).toEqual([false, false, true]);
  });
});

describe("run", () => {
  it.each([
    ["a value", (tx) => (tx.client.write("a"), 1), ok(1), ["a"]],
    ["an error Result", async (tx) => (tx.client.write("a"), error("no")), error("no"), []],
    ["a recipe", async () => write("a").map(() => 1), ok(1), ["a"]],
    [
      "a generator, which returns a recipe",
      async function* () {
        yield* write("a");
        return write("b").map(() => 1);
      },
      ok(1),
      ["a", "b"],
    ],
  ])("takes a body that gives %s", async (_, body, expected, committed) => {
    const { manager, rows } = memory();

    expect([await Transactional.run(manager, body), rows]).toEqual([expected, committed]);
  });

  it("takes the options of withManager and of execute, and hands only the latter on", async () => {
    const [{ manager, begins }, onCleanupError, execute] = [memory(), vi.fn(), vi.fn(never)];
    const options = { isolation: "serializable", timeout: 100, onCleanupError };
    const late = await Transactional.run(manager, (tx) => never(tx.afterRollback(() => error("hook"))), options);
    execute.mockReturnValue(ok());
    await Transactional.run(manager, () => write("a").flatMap(() => ({ execute })), { retry: {}, onCleanupError });

    expect([late.error, begins[0].isolation, onCleanupError.mock.calls.length]).toEqual([
      expect.any(TimeoutError),
      "serializable",
      1,
    ]);
    expect(execute.mock.calls[0][0]).not.toHaveProperty("retry");
    expect((await Locker.run(new Mutex(), never, { signal: AbortSignal.abort("stop") })).error.cause).toBe("stop");
  });

  it("runs a Locker that its body returns under the same lock", async () => {
    const lock = { lock: vi.fn(() => "lease"), unlock() {} };

    expect(await Locker.run(lock, () => Locker.of(({ lease }) => lease))).toEqual(ok("lease"));
    expect(lock.lock).toHaveBeenCalledOnce();
  });

  it.each([
    ["a step", (manager) => Transactional.run(manager, never, { timeout: 1 })],
    ["BEGIN", (manager) => Transactional.run({ ...manager, begin: never }, () => 1, { timeout: 1 })],
    [
      "a savepoint",
      (manager) =>
        Transactional.run(manager, () => Transactional.of(never).withManager(manager, { propagation: "savepoint", timeout: 1 })),
    ],
    [
      "a transaction under a lock",
      (manager) =>
        Locker.run(new Mutex(), async function* () {
          yield* Transactional.of(never).withManager(manager, { timeout: 1 });
        }),
    ],
  ])("gives a timeout in %s a stack that reaches the caller", async (_, run) => {
    async function placeTheOrder() {
      return await run(memory().manager);
    }
    const { error: timeout } = await placeTheOrder();

    expect([timeout.name, timeout.stack]).toEqual(["TimeoutError", expect.stringContaining("placeTheOrder")]);
  });

  it("names itself in a refusal", () => {
    expect(() => Transactional.run({}, () => 1)).toThrow("Transactional.run: expected a manager");
    expect(() => Transactional.run(memory().manager, write("a"))).toThrow(
      "Transactional.run: expected a function, got a Transactional",
    );
    expect(() => Locker.run(new Mutex(), () => 1, { wait: -1 })).toThrow("Locker.run: wait must be");
  });
});
