import { createRequire } from "node:module";
import { error, maybe, ok } from "@mon/core";
import { describe, expect, it, vi } from "vitest";
import { AsyncTry, Try } from "./index.js";
import { aborted, boom, never, other, reason, turn } from "./testing/fixtures.js";

const copy = createRequire(import.meta.url)("@mon/try");

describe.each([
  ["Try", Try],
  ["AsyncTry", AsyncTry],
])("%s", (name, Recipe) => {
  const messageOf = async (recipe) => String((await recipe.execute()).error);

  describe.each([
    ["finally", (recipe, f) => recipe.finally(f)],
    ["release", (recipe, f) => Recipe.using(Object, () => recipe, f)],
  ])("%s", (_, cleanUp) => {
    it("runs a recipe that it gives", async () => {
      const close = vi.fn();
      expect(await cleanUp(Recipe.ok(1), () => Recipe.of(close)).execute()).toEqual(ok(1));
      expect(await cleanUp(Recipe.error(2), () => copy.Try.of(close)).execute()).toEqual(error(2));
      expect(close).toHaveBeenCalledTimes(2);
    });

    it.each([error(other), Recipe.error(other)])("takes %o for a throw", async (failure) => {
      const onCleanupError = vi.fn();
      expect(await cleanUp(Recipe.ok(1), () => failure).execute()).toEqual(error(other));
      expect(await cleanUp(Recipe.error(boom), () => failure).execute({ onCleanupError })).toEqual(error(boom));
      expect(onCleanupError.mock.calls).toEqual([[other]]);
    });

    it("leaves alone a driver's object that has an execute, and refuses a generator", async () => {
      const connection = { execute: vi.fn() };
      expect([await cleanUp(Recipe.ok(1), () => connection).execute(), connection.execute.mock.calls]).toEqual([ok(1), []]);
      expect(await messageOf(cleanUp(Recipe.ok(1), function* () {}))).toMatch(/^TypeError: .*generator/);
    });
  });

  it("refuses a recipe from peek, and ignores a Result", async () => {
    expect(await messageOf(Recipe.ok(1).peek(() => Recipe.ok(2)))).toMatch(/^TypeError: peek: .*use flatMap/);
    expect(await Recipe.ok(1).peek(error).execute()).toEqual(ok(1));
  });

  it.each([error("denied"), maybe(undefined), Try.ok(false)])("refuses %o as the answer of a test", async (answer) => {
    expect(await messageOf(Recipe.ok(1).filter(() => answer))).toMatch(/^TypeError: filter: expected a boolean/);
    expect(await messageOf(Recipe.error(1).recover(() => answer, ok))).toMatch(/^TypeError: recover: expected a boolean/);
  });

  it("refuses, at the call, what is no function", () => {
    expect(() => Recipe.of(Promise.reject(boom))).toThrow(`${name}.of: expected a function, got a promise`);
    expect(() => Recipe.from(Recipe.ok(1))).toThrow(`${name}.from: expected a function`);
    expect(() => Recipe.using(Object, String, "close")).toThrow(`${name}.using: expected a function, got "close"`);
    for (const step of ["map", "flatMap", "peek", "filter", "mapError", "recover", "finally"]) {
      expect(() => Recipe.ok(1)[step](7)).toThrow(`${step}: expected a function, got 7`);
    }
    expect(() => Recipe.ok(1).recover("NotFound")).toThrow('recover: expected a function, got "NotFound"');
  });

  it("refuses a Result as the list of all, and names a bad item", async () => {
    expect(() => Recipe.all(ok([Recipe.ok(1)]))).toThrow(`${name}.all: expected an iterable or a record, got a Result`);
    expect(await messageOf(Recipe.all([ok(1), ""]))).toMatch(new RegExp(`^TypeError: ${name}.all at index 1: .*got ""$`));
    expect(await messageOf(Recipe.all({ user: 1n }))).toMatch(`${name}.all at key "user"`);
  });

  it("runs an Executable that the types accept", async () => {
    expect(await Recipe.all([{ execute: () => ok(1) }]).execute()).toEqual(ok([1]));
  });
});

describe("AsyncTry", () => {
  it("runs a clean-up recipe after an abort, with a signal that is not aborted", async () => {
    const seen = [];
    const recipe = AsyncTry.of(never).finally(() => AsyncTry.of(({ signal }) => turn().then(() => seen.push(signal.aborted))));
    expect([await aborted(recipe), seen]).toEqual([error(reason), [false]]);
  });

  it.each([
    ["timeout", (recipe) => copy.AsyncTry.from(() => recipe).timeout(60_000)],
    ["retry", (recipe) => copy.AsyncTry.from(() => recipe).retry()],
    ["all", (recipe) => copy.AsyncTry.all([recipe])],
    ["any", (recipe) => copy.AsyncTry.any([recipe])],
    ["each", (recipe) => copy.each([1], () => recipe, { concurrency: 1 })],
  ])("hands an abort on through another copy's %s", async (_, wrap) => {
    const step = vi.fn(never);
    expect((await aborted(AsyncTry.from(() => wrap(AsyncTry.of(step))))).error).toBe(reason);
    expect(step.mock.calls[0][0].signal.reason).toBe(reason);
  });

  it("runs a recipe that onRetry gives, and takes its error for a throw", async () => {
    expect(
      await AsyncTry.error(boom)
        .retry({ onRetry: () => AsyncTry.error(other) })
        .execute(),
    ).toEqual(error(other));
  });

  it("says how many failed in any, and why the first did", async () => {
    const result = await AsyncTry.any([error(boom), error(other)]).execute();
    expect(result.error.message).toBe("AsyncTry.any: none of 2 succeeded. The first error: boom");
  });
});
