import { error, ok } from "@mon/core";
import { describe, expect, it, vi } from "vitest";
import * as mon from "../index.js";
import { Conflict, memory, writing } from "../testing/memory.js";
import { gate, never, tick } from "../testing/time.js";

const { currentTransaction, PropagationError, RolledBackError, TimeoutError, TransactionClosedError } = mon;
const savepoint = { propagation: "savepoint" };

/** Loads the package as a browser would find it. */
async function withoutAsyncContext() {
  const key = Symbol.for("mon.transactional");
  const shared = globalThis[key];
  const lookUp = vi.spyOn(process, "getBuiltinModule").mockReturnValue(undefined);
  globalThis[key] = undefined;
  vi.resetModules();
  const copy = await import("../index.js");
  copy.currentTransaction(memory().manager);
  lookUp.mockRestore();
  globalThis[key] = shared;
  return copy;
}

const browser = await withoutAsyncContext();

describe.each([
  ["with an async context", mon],
  ["with none", browser],
])("an inner transaction given to flatMap, %s", (_, { Transactional, Locker, Mutex }) => {
  const write = (row) => Transactional.of(writing(row));
  const failing = (row) => write(row).map(() => error("inner"));

  it("joins, also through a Locker", async () => {
    const { manager, log, rows } = memory();
    const locked = Locker.of(() => 1).flatMap(() => write("b").withManager(manager, { propagation: "mandatory" }));
    await write("a")
      .flatMap(() => locked.withLock(new Mutex()))
      .withManager(manager)
      .execute();

    expect([log, rows]).toEqual([
      ["begin", "commit"],
      ["a", "b"],
    ]);
  });

  it("dooms the outer one if it fails", async () => {
    const { manager, rows } = memory();
    const result = await write("a")
      .flatMap(() => failing("b").withManager(manager))
      .recover(() => write("c"))
      .withManager(manager)
      .execute();

    expect(result.error).toMatchObject({ _tag: "RolledBackError", cause: "inner" });
    expect(rows).toEqual([]);
  });

  it("fails on its own in a savepoint, where recover alone undoes nothing", async () => {
    const { manager, rows } = memory();
    await failing("kept")
      .recover(() => failing("undone").withManager(manager, savepoint))
      .recover(() => write("last"))
      .withManager(manager)
      .execute();

    expect(rows).toEqual(["kept", "last"]);
  });

  it('commits on its own with "new", as does one of another manager', async () => {
    const [first, second] = [memory(), memory()];
    await write("a")
      .flatMap(() => write("b").withManager(first.manager, { propagation: "new" }))
      .flatMap(() => write("c").withManager(second.manager))
      .map(() => error("outer"))
      .withManager(first.manager)
      .execute();

    expect([first.rows, second.rows]).toEqual([["b"], ["c"]]);
  });

  it("has its client refused after its savepoint was rolled back", async () => {
    const { manager } = memory();
    const result = await write("a")
      .flatMap(() => Transactional.of((tx) => error(tx.client)).withManager(manager, savepoint))
      .recover((client) => ok(client.write("late")))
      .withManager(manager)
      .execute();

    expect(result.error).toBeInstanceOf(TransactionClosedError);
  });
});

describe("an inner transaction executed in a step", () => {
  const { Transactional } = mon;
  const run = (manager, step, options) => Transactional.of(step).withManager(manager, options).execute();

  it("is found by currentTransaction, for each manager with that identity", async () => {
    const identity = {};
    const [{ manager }, twin, other] = [memory({ identity }), memory({ identity }), memory()];
    const seen = await run(manager, async (tx) => {
      await tick();
      return [currentTransaction(manager) === tx, currentTransaction(twin.manager) === tx, currentTransaction(other.manager)];
    });

    expect([seen, currentTransaction(manager)]).toEqual([ok([true, true, undefined]), undefined]);
    expect(
      await browser.Transactional.of(() => browser.currentTransaction(manager))
        .withManager(manager)
        .execute(),
    ).toEqual({ ok: true, value: undefined });
  });

  it("runs hooks outside the transaction", async () => {
    const { manager, log } = memory();
    await run(manager, () => run(manager, (tx) => tx.afterCommit(() => run(manager, () => log.push("hook")))));

    expect(log).toEqual(["begin", "commit", "begin", "hook", "commit"]);
  });

  it.each([
    ["mandatory with none running", {}, undefined, { propagation: "mandatory" }, /needs a running transaction/],
    ["new on one connection", { exclusive: true }, {}, { propagation: "new" }, /second connection/],
    ["a savepoint without support", { savepoint: undefined }, {}, savepoint, /needs a manager with savepoint/],
    ["more isolation than none set", {}, {}, { isolation: "repeatable read" }, /running one is read committed/],
    ["more isolation", {}, { isolation: "repeatable read" }, { ...savepoint, isolation: "serializable" }, /serializable/],
  ])("refuses %s", async (_, overrides, outer, inner, message) => {
    const { manager } = memory(overrides);
    const step = vi.fn();
    const result = await (outer ? run(manager, () => run(manager, step, inner), outer) : run(manager, step, inner));

    expect(result.error).toSatisfy((found) => found instanceof PropagationError && message.test(found.message));
    expect(step).not.toHaveBeenCalled();
  });

  it("holds COMMIT back while it is still running", async () => {
    const { manager, rows } = memory();
    await run(manager, () => void run(manager, (tx) => tick().then(() => tx.client.write("slow"))));

    expect(rows).toEqual(["slow"]);
  });

  it("is aborted when the outer one fails", async () => {
    const { manager } = memory();
    let inner;
    await run(manager, () => {
      inner = run(manager, never, savepoint);
      return tick().then(() => error("outer"));
    });

    expect((await inner).error).toBeInstanceOf(TransactionClosedError);
  });

  it('starts from a stale context only with "new"', async () => {
    const { manager, rows } = memory({ exclusive: true });
    const over = gate();
    const propagations = ["join", "savepoint", "mandatory", "new"];
    const { value: later } = await run(manager, () =>
      propagations.map((propagation) => over.opened.then(() => run(manager, writing(propagation), { propagation }))),
    );
    over.open();

    expect((await Promise.all(later)).map((result) => result.error?.name)).toEqual([
      ...Array(3).fill("TransactionClosedError"),
      undefined,
    ]);
    expect(rows).toEqual(["new"]);
  });

  it("is retried at the outermost level only", async () => {
    const { manager, log } = memory();
    const retry = { attempts: 2, delay: 0 };
    const inner = () => run(manager, () => log.push("inner") && error(new Conflict()), { ...savepoint, retry });
    await run(manager, async () => void (await inner()), { retry });

    expect(log).toEqual(["begin", "inner", "rollback", "begin", "inner", "rollback"]);
  });

  it("times out on its own in a savepoint", async () => {
    const { manager, rows } = memory();
    const result = await run(manager, async (tx) => {
      const inner = await run(manager, () => never(tx.client.write("undone")), { ...savepoint, timeout: 5 });
      tx.client.write("kept");
      return inner.error;
    });

    expect(result.value).toBeInstanceOf(TimeoutError);
    expect(rows).toEqual(["kept"]);
  });

  it("runs savepoints one at a time, and drops only the hooks and writes of the one that fails", async () => {
    const { manager, rows } = memory();
    const seen = [];
    const sibling = (name, outcome) => async (tx) => {
      tx.afterCommit(() => seen.push(`${name} committed`));
      tx.afterRollback(() => seen.push(`${name} rolled back`));
      await run(manager, writing(name), savepoint);
      await tick();
      return outcome;
    };
    const siblings = [sibling("a", ok()), sibling("b", error("no")), sibling("c", ok())];
    await run(manager, () => Promise.all(siblings.map((step) => run(manager, step, savepoint))));

    expect(rows).toEqual(["a", "c"]);
    expect(seen).toEqual(["a committed", "b rolled back", "c committed"]);
  });

  it.each([
    ["write", expect.any(RolledBackError)],
    ["read", undefined],
  ])(
    "fails the whole transaction only if a savepoint's rollback would take the parent's write (a %s)",
    async (method, expected) => {
      const { manager } = memory();
      const [started, written] = [gate(), gate()];
      const result = await run(manager, async (tx) => {
        const inner = run(manager, () => (started.open(), written.opened.then(() => error("no"))), savepoint);
        await started.opened;
        tx.client[method]("parent");
        written.open();
        await inner;
      });

      expect(result.error).toEqual(expected);
    },
  );

  it("dooms the whole transaction if a savepoint cannot be rolled back", async () => {
    const { manager, rows } = memory({ rollbackToSavepoint: () => error(new Error("gone")) });
    const onCleanupError = vi.fn();
    const inner = Transactional.of(writing("a"))
      .map(() => error("no"))
      .withManager(manager, savepoint);
    const result = await run(manager, async () => void (await inner.execute({ onCleanupError })));

    expect(result.error).toBeInstanceOf(RolledBackError);
    expect([rows, onCleanupError.mock.calls]).toEqual([[], [[new Error("gone")]]]);
  });

  it("nests 20,000 deep, and an abort reaches the innermost", async () => {
    const { manager, log } = memory();
    const controller = new AbortController();
    const nest = (depth) =>
      Transactional.of(() => depth)
        .flatMap(() => (depth ? nest(depth - 1) : never(controller.abort(new Error("stop")))))
        .withManager(manager);

    expect(await nest(20_000).execute({ signal: controller.signal })).toEqual(error(new Error("stop")));
    expect(log).toEqual(["begin", "rollback"]);
  });
});
