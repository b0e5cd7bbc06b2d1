import { describe, expect, it, vi } from "vitest";
import { AsyncResult, error, ok } from "../index.js";

describe("AsyncResult.fromPromise", () => {
  it("gives what the promise resolves to, and does not call toError", async () => {
    const toError = vi.fn();
    expect(await AsyncResult.fromPromise(Promise.resolve(1), toError)).toEqual(ok(1));
    expect(toError).not.toHaveBeenCalled();
  });

  it.each([undefined, "late", { code: 7 }, new Error("late")])("hands toError the rejection %s as it is", async (reason) => {
    const toError = vi.fn((_reason: unknown) => "mapped");
    expect(await AsyncResult.fromPromise(Promise.reject(reason), toError)).toEqual(error("mapped"));
    expect(toError.mock.calls[0]?.[0]).toBe(reason);
  });

  it("rejects if toError throws", async () => {
    const bug = new RangeError("a bug");
    const toError = () => {
      throw bug;
    };
    await expect(AsyncResult.fromPromise(Promise.reject(1), toError)).rejects.toBe(bug);
  });

  it("starts a lazy thenable once", async () => {
    const then = vi.fn((resolve: (value: number) => void) => resolve(1));
    const result = AsyncResult.fromPromise({ then } as unknown as PromiseLike<number>, String);
    expect([await result, await result]).toEqual([ok(1), ok(1)]);
    expect(then).toHaveBeenCalledOnce();
  });

  it("refuses at the call what is no promise, and a missing toError", () => {
    expect(() => AsyncResult.fromPromise((async () => 1) as never, String)).toThrow(
      new TypeError("AsyncResult.fromPromise: expected a promise (for a function, use AsyncResult.of), got a function"),
    );
    expect(() => AsyncResult.fromPromise(Promise.resolve(1), undefined as never)).toThrow(
      new TypeError("AsyncResult.fromPromise: expected toError to be a function, got undefined"),
    );
  });
});
