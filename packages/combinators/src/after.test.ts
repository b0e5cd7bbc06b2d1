import { setImmediate as tick } from "node:timers/promises";
import { describe, expect, it, vi } from "vitest";
import { After } from "./index.js";

describe("After", () => {
  it("hands the hook the first argument, the result and all the arguments", () => {
    const after = vi.fn();
    expect(After.decorate(Math.max, after)(1, 5)).toBe(5);
    expect(after.mock.calls).toEqual([[1, 5, [1, 5]]]);
  });

  it("hands the hook the resolved value of any thenable", async () => {
    const after = vi.fn();
    const query = { then: vi.fn((resolve) => resolve("row")) };
    await expect(After.decorate(() => query, after)()).resolves.toBe("row");
    expect(after.mock.calls).toEqual([[undefined, "row", []]]);
    expect(query.then).toHaveBeenCalledOnce();
  });

  it("waits for an async hook", async () => {
    const done = vi.fn();
    await After.decorate(
      async () => 1,
      () => tick().then(done),
    )();
    expect(done).toHaveBeenCalledOnce();
  });

  it("skips the hook when the function fails", async () => {
    const after = vi.fn();
    expect(() => After.decorate(JSON.parse, after)("{")).toThrow(SyntaxError);
    await expect(After.decorate(async () => JSON.parse("{"), after)()).rejects.toThrow(SyntaxError);
    expect(after).not.toHaveBeenCalled();
  });
});
