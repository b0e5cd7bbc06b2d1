import { createRequire } from "node:module";
import { inspect } from "node:util";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { monadLaws } from "../../../tooling/testing/laws.js";
import { TailCall } from "./index.js";

const { complete, next } = TailCall;
const OtherTailCall: typeof TailCall = createRequire(import.meta.url)("@mon/lazy").TailCall;
const million = 1_000_000;

monadLaws<TailCall<number>>("TailCall", {
  of: complete,
  flatMap: (call, f) => call.flatMap(f),
  map: (call, f) => call.map(f),
  values: fc.oneof(
    fc.integer().map(complete),
    fc.integer().map((n) => next(() => complete(n)).map((m) => m + 1)),
  ),
  observe: (call) => call.execute(),
});

describe("TailCall", () => {
  it("runs nothing before execute, and all of it on each execute", () => {
    const step = vi.fn(() => complete(1));
    const call = next(step).map(String);
    expect(step).not.toHaveBeenCalled();
    expect([call.execute(), call.execute(), step.mock.calls.length]).toEqual(["1", "1", 2]);
  });

  it("keeps a function or a TailCall as a value", () => {
    const inner = complete(1);
    expect(complete(Math.max).execute()).toBe(Math.max);
    expect(inner.map(() => inner).execute()).toBe(inner);
  });

  it("lets a throw reach the caller", () => {
    expect(() => complete("{").map(JSON.parse).execute()).toThrow(SyntaxError);
  });

  it("names what it was given in place of a function or a TailCall", () => {
    const seven = () => 7 as never;
    expect(() => next(complete(1) as never)).toThrow(/^TailCall.next: expected a function/);
    expect(() => next(seven).execute()).toThrow(new TypeError("TailCall.next: expected a TailCall, got 7"));
    expect(() => complete(1).flatMap(seven).execute()).toThrow("TailCall.flatMap: expected a TailCall, got 7");
  });

  it("prints a known outcome, and can be awaited unchanged", async () => {
    const call = next(() => complete(1));
    expect([inspect(complete(1)), inspect(call)]).toEqual(["TailCall { value: 1 }", "TailCall { <unevaluated> }"]);
    expect(await call).toBe(call);
  });

  it("makes a million tail calls, even between two copies of the package", () => {
    const isEven = (n: number): TailCall<boolean> => (n === 0 ? complete(true) : next(() => isOdd(n - 1)));
    const isOdd = (n: number): TailCall<boolean> => (n === 0 ? complete(false) : OtherTailCall.next(() => isEven(n - 1)));
    expect(isEven(million).execute()).toBe(true);
  });

  it("recurses a million deep outside the tail position", () => {
    const sum = (n: number): TailCall<number> =>
      n === 0
        ? complete(0)
        : complete(n - 1)
            .flatMap(sum)
            .map((total) => total + n);
    expect(sum(million).execute()).toBe(500_000_500_000);
  });

  it("runs a chain of a million maps and flatMaps in order", () => {
    let call = complete(0);
    for (let step = 0; step < million; step += 2) {
      call = call.map((n) => (n === step ? n + 1 : NaN)).flatMap((n) => complete(n + 1));
    }
    expect(call.execute()).toBe(million);
  });
});
