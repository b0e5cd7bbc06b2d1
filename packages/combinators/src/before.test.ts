import { setImmediate as tick } from "node:timers/promises";
import { describe, expect, it, vi } from "vitest";
import { Before } from "./index.js";

describe("Before", () => {
  it("calls the hook first, with all the arguments", () => {
    const calls: unknown[] = [];
    Before.decorate(
      (...args) => calls.push(args),
      (a: number, b: number) => calls.push(a + b),
    )(1, 2);
    expect(calls).toEqual([[1, 2], 3]);
  });

  it("waits for an async hook", async () => {
    const calls: string[] = [];
    await Before.decorate(
      () => tick().then(() => calls.push("hook")),
      () => calls.push("fn"),
    )();
    expect(calls).toEqual(["hook", "fn"]);
  });

  it("does not call the function when the hook fails", async () => {
    const fn = vi.fn();
    expect(Before.decorate(() => JSON.parse("{"), fn)).toThrow(SyntaxError);
    await expect(Before.decorate(async () => JSON.parse("{"), fn)()).rejects.toThrow(SyntaxError);
    expect(fn).not.toHaveBeenCalled();
  });

  it("returns a lazy query unstarted when the hook is synchronous", () => {
    const query = { then: vi.fn() };
    expect(
      Before.decorate(
        () => {},
        () => query,
      )(),
    ).toBe(query);
    expect(query.then).not.toHaveBeenCalled();
  });
});
