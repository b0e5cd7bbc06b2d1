import { setImmediate as nextTurn } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { AsyncResult, error, ok } from "../index.js";

const { all, partition, validate } = AsyncResult;
const pending = new Promise<never>(() => {});
const rejectLater = () => nextTurn().then(() => Promise.reject(new RangeError("too far")));

describe.each([
  ["all", all],
  ["validate", validate],
])("%s", (_name, combine) => {
  it("gathers Results, AsyncResults and promises in the shape and order given", async () => {
    expect(await combine([nextTurn(ok(1)), AsyncResult.ok(2), { ok: true, value: 3 }])).toEqual(ok([1, 2, 3]));
    expect(await combine(new Set([AsyncResult.ok(1)]))).toEqual(ok([1]));
    expect(await combine({ slow: nextTurn(ok(1)), quick: ok(2) })).toEqual(ok({ slow: 1, quick: 2 }));
    expect([await combine([]), await combine({})]).toEqual([ok([]), ok({})]);
  });

  it("takes __proto__ as an ordinary key", async () => {
    expect(JSON.stringify(await combine({ ["__proto__"]: ok(1) }).orElseThrow())).toBe('{"__proto__":1}');
  });
});

// Vitest fails the run on an unhandled rejection, so these wait for the late ones.
describe.each([
  ["all", all],
  ["validate", validate],
  ["partition", partition],
])("%s", (_name, combine) => {
  it("rejects with the first rejection, and handles the later ones", async () => {
    await expect(combine([rejectLater(), Promise.reject("first"), pending])).rejects.toBe("first");
    await nextTurn();
  });

  it("rejects with a TypeError for an input of the wrong kind", async () => {
    await expect(combine([7, rejectLater()] as never)).rejects.toThrow("at index 0: expected a Result, got 7");
    await expect(combine(undefined as never)).rejects.toThrow(": expected an iterable or a record, got undefined");
    await nextTurn();
  });
});

it("settles all at the first error to arrive, and handles later rejections", async () => {
  expect(await all([nextTurn(error("slow")), pending, AsyncResult.error("quick"), rejectLater()])).toEqual(error("quick"));
  await nextTurn();
});

it("gives the first in order of the errors that have already arrived", async () => {
  expect(await all([AsyncResult.error("first"), error("second")])).toEqual(error("first"));
});

it("waits in validate for every error, and keeps the order given", async () => {
  expect(await validate([nextTurn(error("slow")), ok(1), error("quick")])).toEqual(error(["slow", "quick"]));
  expect(await validate({ name: ok("Ada"), age: nextTurn(error("negative")) })).toEqual(error({ age: "negative" }));
});

it("resolves partition to the values and the errors", async () => {
  expect(await partition([nextTurn(ok(1)), AsyncResult.error("late"), ok(2)])).toEqual([[1, 2], ["late"]]);
});
