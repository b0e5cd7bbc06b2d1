import { setImmediate as tick } from "node:timers/promises";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { Around } from "./index.js";

const failure = new Error("busy");
const fail = () => {
  throw failure;
};
function attempt({ execute }: { execute: () => unknown }) {
  try {
    return execute();
  } catch {
    return "caught";
  }
}

describe("Around", () => {
  it("hands the hook the arguments, and the result through execute", () => {
    const seen: unknown[] = [];
    expect(Around.decorate(Math.max, (executable, ...args) => seen.push(args, executable.execute()))(1, 5)).toBe(5);
    expect(seen).toEqual([[1, 5], 5]);
  });

  it("returns the last execution's result, undefined too", () => {
    const fn = vi.fn().mockImplementationOnce(fail).mockReturnValueOnce(1).mockReturnValueOnce(undefined);
    expect(
      Around.decorate(fn, (executable) => [attempt(executable), attempt(executable), attempt(executable)])(),
    ).toBeUndefined();
    expect(fn).toHaveBeenCalledTimes(3);
  });

  it("rethrows the last execution's failure although the hook caught it", async () => {
    const fn = vi.fn().mockReturnValueOnce(1).mockImplementationOnce(fail);
    expect(Around.decorate(fn, (executable) => [attempt(executable), attempt(executable)])).toThrow(failure);
    await expect(
      Around.decorate(
        async () => fail(),
        ({ execute }) => execute().catch(() => {}),
      )(),
    ).rejects.toBe(failure);
  });

  it("lets an async hook retry", async () => {
    const fn = vi.fn().mockRejectedValueOnce(failure).mockResolvedValueOnce("row");
    await expect(Around.decorate(fn, ({ execute }) => execute().catch(execute))()).resolves.toBe("row");
  });

  it("says so when the hook never executes", async () => {
    expect(Around.decorate(Math.random, () => 1)).toThrow(/without calling execute\(\), so random was never executed/);
    await expect(Around.decorate(Math.random, async () => 1)()).rejects.toThrow(/without calling execute/);
    await expect(
      Around.decorate(
        async () => 1,
        () => 1,
      )(),
    ).rejects.toThrow(/without calling execute/);
  });

  it("reports a rejection that comes while the hook is busy to the caller alone", async () => {
    const decorated = Around.decorate(
      async () => fail(),
      ({ execute }) => {
        execute();
        return tick();
      },
    );
    await expect(decorated()).rejects.toBe(failure);
  });

  it("leaves a rejection that nobody awaits unhandled, as it is without the decorator", async () => {
    const listeners = process.listeners("unhandledRejection");
    const unhandled = vi.fn();
    process.removeAllListeners("unhandledRejection").on("unhandledRejection", unhandled);
    onTestFinished(() => {
      process.off("unhandledRejection", unhandled);
      for (const listener of listeners) process.on("unhandledRejection", listener);
    });
    const hooks = [
      ({ execute }: { execute: () => unknown }) => void execute(),
      async ({ execute }: { execute: () => unknown }) => void execute(),
      ({ execute }: { execute: () => unknown }) => void [execute(), execute()],
    ];

    for (const hook of hooks) {
      for (const fn of [() => Promise.reject(failure), async () => fail()]) {
        unhandled.mockClear();
        Around.decorate(fn, hook)();
        await tick();
        expect(unhandled.mock.calls.map(([reason]) => reason)).toEqual([failure]);
      }
    }
  });

  it("rejects when the hook throws after the function returned a promise", async () => {
    await expect(
      Around.decorate(
        () => Promise.resolve(1),
        ({ execute }) => [execute(), fail()],
      )(),
    ).rejects.toBe(failure);
  });

  it("runs a lazy query once although the hook awaits it too", async () => {
    const query = { then: vi.fn((resolve) => resolve("row")) };
    await expect(
      Around.decorate(
        () => query,
        async ({ execute }) => await execute(),
      )(),
    ).resolves.toBe("row");
    expect(query.then).toHaveBeenCalledOnce();
  });

  it("keeps overlapping calls apart", async () => {
    const echo = Around.decorate(
      (n: number) => n,
      ({ execute }) => tick(execute()),
    );
    expect(await Promise.all([echo(1), echo(2)])).toEqual([1, 2]);
  });
});
