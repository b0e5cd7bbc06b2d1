import { createRequire } from "node:module";
import { error, ok } from "@mon/core";
import { describe, expect, it, vi } from "vitest";
import { AsyncTry, TimeoutError, Try } from "./index.js";
import { aborted, boom, deferred, isPending, never, other, reason, throwing, turn } from "./testing/fixtures.js";

const run = (body, options) => AsyncTry.gen(body).execute(options);

describe("AsyncTry.gen", () => {
  it("refuses a generator object that has run before, which would pass for a success", async () => {
    const generator = (async function* () {
      return yield* ok(1);
    })();

    expect(await run(() => generator)).toEqual(ok(1));
    expect(String((await run(() => generator)).error)).toContain("TypeError: AsyncTry.gen: expected a new generator");
  });

  it("gives the value of a Result, a Try and an AsyncTry, and starts anew at each attempt", async () => {
    let runs = 0;
    const recipe = AsyncTry.gen(async function* ({ signal }) {
      const sum = (yield* ok(1)) + (yield* Try.ok(2)) + (yield* AsyncTry.of(async () => 3));
      if (++runs < 3) yield* AsyncTry.error(boom);
      return [sum, signal.aborted];
    });
    expect(runs).toBe(0);
    expect([await recipe.retry({ delay: 0 }).execute(), runs]).toEqual([ok([6, false]), 3]);
  });

  it("adopts a returned Result, keeps a payload with an ok field, and captures a throw", async () => {
    const returning = (f) =>
      run(async function* () {
        return f(yield* ok());
      });
    expect(await returning(() => error("no"))).toEqual(error("no"));
    expect(await returning(() => ({ ok: false }))).toEqual(ok({ ok: false }));
    expect(await returning(throwing(boom))).toEqual(error(boom));
  });

  it("does not start a lazy query that a recipe gives", async () => {
    const query = { then: vi.fn() };
    const result = await run(async function* () {
      return [yield* Try.ok(query)];
    });
    expect([result, query.then.mock.calls]).toEqual([ok([query]), []]);
  });

  it("names what to write for each misuse", async () => {
    const messageOf = async (body) => String((await run(body)).error);
    const returnsRecipe = async function* () {
      yield* ok();
      return AsyncTry.ok(1);
    };
    const lacksStar = async function* () {
      yield AsyncTry.ok(1);
    };
    const isSync = function* () {
      yield* ok();
    };
    expect(await messageOf(returnsRecipe)).toMatch(/^TypeError: .*use yield\*.*got an AsyncTry/);
    expect(await messageOf(lacksStar)).toMatch(/^TypeError: .*with the star, got an AsyncTry/);
    expect(await messageOf(isSync)).toMatch(/^TypeError: .*async function\*/);
    expect(await messageOf(async () => 1)).toMatch(/^TypeError: .*async function\*, got 1/);
    expect(() => AsyncTry.gen(lacksStar())).toThrow("AsyncTry.gen: expected a function, got a generator");
  });

  it.each([Try.ok(1), AsyncTry.ok(1)])("leaves %o with no way to be iterated", async (recipe) => {
    const iterate = async () => {
      for await (const item of recipe) void item;
    };
    expect(() => [...recipe]).toThrow(TypeError);
    await expect(iterate()).rejects.toThrow(TypeError);
  });

  it("runs recipes and generators of another copy", async () => {
    const copy = createRequire(import.meta.url)("@mon/try");
    const inner = copy.AsyncTry.gen(async function* () {
      return (yield* AsyncTry.ok(1)) + (yield* Try.ok(2));
    });
    const result = await run(async function* () {
      return (yield* inner) + (yield* copy.Try.ok(3));
    });
    expect(result.value).toBe(6);
  });

  it("takes a million steps in constant memory", async () => {
    const heap = () => (gc(), process.memoryUsage().heapUsed);
    const one = AsyncTry.ok(1);
    const result = await run(async function* () {
      const before = heap();
      let sum = 0;
      while (sum < 1_000_000) sum += yield* one;
      return heap() - before;
    });
    expect(result.value).toBeLessThan(1_500_000);
  });
});

describe("a generator that is closed", () => {
  it("reports an error that its finally returns", async () => {
    const onCleanupError = vi.fn();
    async function* body() {
      try {
        yield* error(boom);
      } finally {
        // eslint-disable-next-line no-unsafe-finally -- the mistake under test
        return error(other);
      }
    }

    expect([await run(body, { onCleanupError }), onCleanupError.mock.calls]).toEqual([error(boom), [[other]]]);
  });

  it("reports that it carried on after a bare helper's finally had yielded a recipe", async () => {
    const onCleanupError = vi.fn();
    async function* helper() {
      try {
        yield* error(boom);
      } finally {
        yield* AsyncTry.ok();
      }
    }
    async function* body() {
      yield* helper();
    }

    expect(await run(body, { onCleanupError })).toEqual(error(boom));
    expect(String(onCleanupError.mock.calls)).toContain("carried on after an error");
  });

  const guarded = (log, work) =>
    AsyncTry.gen(async function* () {
      try {
        try {
          yield* work;
        } catch {
          log.push("catch");
        } finally {
          yield* AsyncTry.of(({ signal }) => turn().then(() => log.push(`inner, aborted: ${signal.aborted}`)));
          yield* AsyncTry.error(other);
          log.push("after the failure");
        }
      } finally {
        await turn();
        log.push("outer");
      }
    });

  it.each([
    ["an error", (recipe, options) => recipe.execute(options), AsyncTry.error(boom), boom],
    ["an error Result", (recipe, options) => recipe.execute(options), error(boom), boom],
    ["an abort", aborted, AsyncTry.of(never), reason],
    [
      "an abort on its way to the first yield*",
      (recipe, options) => {
        const controller = new AbortController();
        const result = recipe.execute({ ...options, signal: controller.signal });
        controller.abort(reason);
        return result;
      },
      AsyncTry.of(never),
      reason,
    ],
  ])("by %s runs no catch and every finally, and reports their failures", async (_, execute, work, expected) => {
    const [log, onCleanupError] = [[], vi.fn()];
    expect(await execute(guarded(log, work), { onCleanupError })).toEqual(error(expected));
    expect([log, onCleanupError.mock.calls]).toEqual([["inner, aborted: false", "outer"], [[other]]]);
  });

  it("keeps a timeout of a clean-up recipe", async () => {
    const onCleanupError = vi.fn();
    const heeding = ({ signal }) => new Promise((resolve) => signal.addEventListener("abort", resolve));
    const body = async function* () {
      try {
        yield* error(boom);
      } finally {
        yield* AsyncTry.of(heeding).timeout(1);
      }
    };
    expect(await run(body, { onCleanupError })).toEqual(error(boom));
    expect(onCleanupError.mock.calls).toEqual([[expect.any(TimeoutError)]]);
  });

  it("is abandoned while it awaits a promise, and closed at its next yield*", async () => {
    const [waiting, step, closed] = [deferred(), vi.fn(), deferred()];
    const recipe = AsyncTry.gen(async function* () {
      try {
        await waiting.promise;
        yield* AsyncTry.of(step);
      } finally {
        closed.resolve();
      }
    });
    expect(await aborted(recipe)).toEqual(error(reason));
    expect(await isPending(closed.promise)).toBe(true);
    waiting.resolve();
    await closed.promise;
    expect(step).not.toHaveBeenCalled();
  });

  it("leaves no late rejection unhandled", async () => {
    const waiting = deferred();
    const recipe = AsyncTry.gen(async function* () {
      yield* ok(await waiting.promise);
    });
    expect(await aborted(recipe)).toEqual(error(reason));
    waiting.reject(boom);
    await turn();
  });
});
