import { error, ok } from "@mon/core";
import { describe, expect, it, vi } from "vitest";
import { currentTransaction, TimeoutError, transactional, Transactional } from "../index.js";
import { Conflict, memory } from "../testing/memory.js";
import { never } from "../testing/time.js";

describe.each([
  ["a standard decorator", (decorator, method) => decorator(method, { kind: "method" })],
  ["an experimental decorator", (decorator, value) => decorator({}, "place", { value }).value],
])("@transactional as %s", (_, apply) => {
  function service(work, options, overrides) {
    const { manager, rows } = memory(overrides);
    async function place(row, ...rest) {
      currentTransaction(this.manager).client.write(row);
      return work(...rest);
    }
    const decorator = transactional((self) => self.manager, options);
    return { manager, rows, place: apply(decorator, place) };
  }

  it.each([
    [1, ["a"]],
    [ok(1), ["a"]],
    [error("no"), []],
  ])("returns %o as it is, and commits unless that is an error", async (value, rows) => {
    const orders = service((given) => given);

    expect(await orders.place("a", value)).toBe(value);
    expect([orders.rows, orders.place.name, orders.place.length]).toEqual([rows, "place", 1]);
  });

  it.each([new RangeError("no"), "no", undefined])("rethrows %o as it is, and rolls back", async (thrown) => {
    const orders = service(() => Promise.reject(thrown));

    await expect(orders.place("a")).rejects.toBe(thrown);
    expect(orders.rows).toEqual([]);
  });

  it("gives the outcome of the last attempt", async () => {
    const work = vi.fn(() => "second").mockRejectedValueOnce(new Conflict());

    expect(await service(work, { retry: { delay: 0 } }).place("a")).toBe("second");
  });

  it("rejects if the transaction itself fails, or the method gives a recipe that would never run", async () => {
    const refused = new Error("refused");

    await expect(service(() => ok(1), {}, { commit: () => error(refused) }).place("a")).rejects.toBe(refused);
    await expect(service(never, { timeout: 1 }).place("a")).rejects.toBeInstanceOf(TimeoutError);
    await expect(service(() => Transactional.of(() => 1)).place("a")).rejects.toThrow(TypeError);
  });

  it("refuses a bad manager, option or target at once", () => {
    expect(() => transactional({})).toThrow("@transactional: expected a manager");
    expect(() => transactional(memory().manager, { timeout: -1 })).toThrow("@transactional: timeout must be");
    expect(() => apply(transactional(memory().manager), undefined)).toThrow("expected a method");
  });
});

it("refuses to be used as a decorator without its call", () => {
  const method = async () => {};

  expect(() => transactional(method, { kind: "method", addInitializer() {} })).toThrow("@transactional: expected a manager");
  expect(() => transactional({ method }, "method", { value: method })).toThrow("@transactional: expected a manager");
});
