import { setImmediate as nextTurn } from "node:timers/promises";
import { runInNewContext } from "node:vm";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { isThenable, requireSync, ThrownValueError, toError } from "./index.js";

describe("toError", () => {
  it("keeps an Error of any realm as it is", () => {
    for (const error of [
      new RangeError("far"),
      runInNewContext("new TypeError('odd')"),
      new DOMException("stop", "AbortError"),
    ]) {
      expect(toError(error)).toBe(error);
    }
  });

  it("wraps anything else, with the value as cause", () => {
    for (const thrown of [undefined, null, 0, "late", Symbol("odd"), 1n, Object.create(null), { message: "like an error" }]) {
      const error = toError(thrown);
      expect(error).toBeInstanceOf(ThrownValueError);
      expect(Object.getOwnPropertyDescriptor(error, "cause")?.value).toBe(thrown);
    }
    expect(toError("late").message).toBe("late");
  });

  it("keeps the retryable: false of a value that it wraps", () => {
    expect(toError({ retryable: false })).toHaveProperty("retryable", false);
    expect(toError({ status: 503 })).not.toHaveProperty("retryable");
  });

  it("wraps a value that throws when it is read", () => {
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    expect(toError(proxy).cause === proxy).toBe(true);
  });
});

describe("requireSync", () => {
  it("returns a value that await would not wait for", () => {
    for (const value of [undefined, null, 1, { then: "later" }]) {
      expect(isThenable(value)).toBe(false);
      expect(requireSync(value, "AsyncTry")).toBe(value);
    }
  });

  it("refuses a promise of any realm by naming the async type, and handles its rejection", async () => {
    const unhandled = vi.fn();
    process.on("unhandledRejection", unhandled);
    onTestFinished(() => void process.off("unhandledRejection", unhandled));

    expect(() => requireSync(Promise.reject(new Error()), "AsyncTry")).toThrow(/use AsyncTry/);
    expect(() => requireSync(runInNewContext("Promise.reject(1)"), "AsyncTry")).toThrow(TypeError);
    await nextTurn();

    expect(unhandled).not.toHaveBeenCalled();
  });

  it("refuses any other thenable without starting it", async () => {
    const query = { then: vi.fn() };
    expect(() => requireSync(query, "AsyncTry")).toThrow(TypeError);
    await nextTurn();
    expect(query.then).not.toHaveBeenCalled();
  });
});
