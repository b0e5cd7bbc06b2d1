import { setImmediate as tick } from "node:timers/promises";
import { error, ok } from "@mon/core";
import { describe, expect, it, vi } from "vitest";
import { Chain, Guard, Optional, ThrownValueError } from "./index.js";

const failure = new Error("broken");
const throwing = (thrown: unknown) => () => {
  throw thrown;
};
const failed = Guard.call(throwing(failure));
const fine = Guard.call(() => 1);

describe("a Guard", () => {
  it("runs its steps now: guard keeps the item and guardMap replaces it", () => {
    const effect = vi.fn(() => "ignored");
    const guard = Chain.of(1).guard(effect).guardMap(String).guard(effect);
    expect(effect.mock.calls).toEqual([[1], ["1"]]);
    expect(guard.toResult()).toEqual(ok("1"));
  });

  it("skips the steps after an error", () => {
    const step = vi.fn();
    expect(failed.guard(step).guardMap(step).toResult()).toEqual(error(failure));
    expect(step).not.toHaveBeenCalled();
  });

  it("falls back after an error only", () => {
    expect([failed.onErrorReturnItem(String), fine.onErrorReturnItem(0)]).toStrictEqual([Chain.of(String), Chain.of(1)]);
    expect([failed, fine].map((guard) => guard.onErrorReturn((e) => e.message))).toStrictEqual([Chain.of("broken"), Chain.of(1)]);
  });

  it("maps an error to an Optional, which is empty if nothing failed", () => {
    expect(failed.onErrorMap(0)).toStrictEqual(Optional.of(0));
    expect(failed.onErrorMap((e) => e.message)).toStrictEqual(Optional.of("broken"));
    expect(fine.onErrorMap(0)).toStrictEqual(Optional.of(null));
  });

  it("ends at onError", () => {
    const handler = vi.fn(() => "ignored");
    expect([failed.onError(handler), fine.onError(handler)]).toEqual([undefined, undefined]);
    expect(handler.mock.calls).toEqual([[failure]]);
  });

  it.each(["onError", "onErrorMap", "onErrorReturn"])("lets a throw in %s reach the caller", (name) => {
    expect(() => failed[name](throwing(new RangeError("worse")))).toThrow(RangeError);
  });
});

describe.each([
  ["Guard.call", (step) => Guard.call(step)],
  ["Chain's guard", (step) => Chain.of(1).guard(step)],
  ["Chain's guardMap", (step) => Chain.of(1).guardMap(step)],
  ["Guard's guard", (step) => fine.guard(step)],
  ["Guard's guardMap", (step) => fine.guardMap(step)],
])("%s", (_name, run) => {
  const errorOf = (step) => run(step).toResult().error;

  it("keeps a thrown Error, and wraps anything else", () => {
    expect(errorOf(throwing(failure))).toBe(failure);
    expect(errorOf(throwing(undefined))).toBeInstanceOf(ThrownValueError);
    expect(errorOf(throwing(7)).cause).toBe(7);
  });

  it("fails on a promise with a TypeError that names AsyncTry, and leaves no unhandled rejection", async () => {
    const refusal = errorOf(() => Promise.reject(failure));
    await tick();
    expect(refusal).toBeInstanceOf(TypeError);
    expect(refusal.message).toContain("AsyncTry");
  });

  it("does not start a lazy query", () => {
    const then = vi.fn();
    expect(errorOf(() => ({ then }))).toBeInstanceOf(TypeError);
    expect(then).not.toHaveBeenCalled();
  });

  it("throws on a step that is no function, which a fallback would hide", () => {
    expect(() => run(7)).toThrow(/^Guard\.\w+: expected a function, got 7/);
  });
});
