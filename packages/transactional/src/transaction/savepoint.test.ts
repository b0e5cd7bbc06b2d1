import { error, ok } from "@mon/core";
import { afterEach, describe, expect, it, vi } from "vitest";
import { RolledBackError, TimeoutError, Transactional } from "../index.js";
import { surroundings } from "../surroundings.js";
import { memory, writing } from "../testing/memory.js";
import { gate, never, tick } from "../testing/time.js";
import { parkSavepoint } from "./parked.js";

const { run } = Transactional;
const savepoint = { propagation: "savepoint" };

afterEach(() => vi.useRealTimers());

describe("a savepoint", () => {
  it.each([
    ["times out", never, { timeout: 5 }],
    ["throws", () => tick().then(() => Promise.reject(new Error("no"))), {}],
  ])("that %s while another is open inside it fails on its own", async (_, fail, options) => {
    const { manager, rows } = memory();
    const outer = (tx) => {
      tx.client.write("outer");
      void run(manager, (inner) => never(inner.client.write("inner")), savepoint);
      return fail();
    };
    const result = await run(manager, async (tx) => {
      await run(manager, outer, { ...savepoint, ...options });
      tx.client.write("parent");
    });

    expect([result, rows]).toEqual([ok(), ["parent"]]);
  });

  it.each(["savepoint", "releaseSavepoint", "rollbackToSavepoint"])("drops a connection that is silent at %s", async (method) => {
    vi.useFakeTimers({ now: 0 });
    const dropped = gate();
    const { manager, rows } = memory({ [method]: never, rollback: () => dropped.opened, dropConnection: () => dropped.open() });
    const step = method === "rollbackToSavepoint" ? never : writing("a");
    const result = run(manager, () => run(manager, step, { ...savepoint, timeout: 500 }));
    await vi.runAllTimersAsync();

    expect([(await result).ok, rows, Date.now()]).toEqual([false, [], 1_500]);
  });

  it("answers, and drops nothing, while its rollback waits behind its parent's query", async () => {
    vi.useFakeTimers();
    const [answered, dropConnection] = [gate(), vi.fn()];
    const { manager, begins, log } = memory({ rollbackToSavepoint: () => answered.opened, dropConnection });
    const result = run(manager, async () => {
      const query = begins[0].gate.admit(false);
      const inner = await run(manager, never, { ...savepoint, timeout: 500 });
      expect(query.abandoned()).toBe(false);
      query.done();
      return inner.error;
    });
    await vi.runAllTimersAsync();
    expect(log).toEqual(["begin"]);
    answered.open();

    expect([await result, dropConnection.mock.calls]).toEqual([ok(expect.any(TimeoutError)), []]);
  });

  it.each([
    [true, undefined],
    [false, expect.any(RolledBackError)],
  ])("takes no write that comes after its rollback was sent, if inOrder is %s", async (inOrder, expected) => {
    const [sent, answered] = [gate(), gate()];
    const { manager } = memory({ inOrder, rollbackToSavepoint: () => (sent.open(), answered.opened) });
    const result = await run(manager, async (tx) => {
      const inner = run(manager, () => error("no"), savepoint);
      await sent.opened;
      answered.open(tx.client.write("parent"));
      await inner;
    });

    expect(result.error).toEqual(expected);
  });
});

describe("a parked savepoint", () => {
  async function park(manager, row) {
    const parked = await parkSavepoint(manager, surroundings().frame);
    if (row) parked.frame.tx.client.write(row);
    return parked;
  }

  it("takes turns with one that begins together with it, and fails on its own", async () => {
    const { manager, rows } = memory();
    const ending = (row, end) => park(manager, row).then((parked) => tick().then(parked[end]));
    await run(manager, () => Promise.all([ending("a", "release"), ending("b", "rollBack"), ending("c", "release")]));

    expect(rows).toEqual(["a", "c"]);
  });

  it.each([
    ["release", "inner", undefined, ["outer", "inner"]],
    ["rollBack", undefined, undefined, []],
    ["rollBack", "inner", expect.any(RolledBackError), []],
  ])("hosts a later savepoint, and at its %s minds that one's write (%s)", async (end, row, expected, committed) => {
    const { manager, rows } = memory();
    const result = await run(manager, async () => {
      const outer = await park(manager, "outer");
      await run(manager, (tx) => row && tx.client.write(row), savepoint);
      await outer[end]();
    });

    expect([result.error, rows]).toEqual([expected, committed]);
  });
});
