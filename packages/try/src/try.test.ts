import { createRequire } from "node:module";
import { inspect } from "node:util";
import { runInNewContext } from "node:vm";
import { error, ok } from "@mon/core";
import { afterEach, describe, expect, it, vi } from "vitest";
import { AsyncTry, NoSuchElementError, ThrownValueError, Try } from "./index.js";
import { boom, other, throwing, turn } from "./testing/fixtures.js";

afterEach(() => vi.restoreAllMocks());

// What the two types share is written once. Awaiting a Try's Result changes nothing.
describe.each([
  ["Try", Try],
  ["AsyncTry", AsyncTry],
])("%s", (name, Recipe) => {
  const throwers = (f) => ({
    of: Recipe.of(f),
    from: Recipe.from(f),
    map: Recipe.ok(1).map(f),
    mapTry: Recipe.ok(1).mapTry(f),
    flatMap: Recipe.ok(1).flatMap(f),
    flatMapTry: Recipe.ok(1).flatMapTry(f),
    peek: Recipe.ok(1).peek(f),
    predicate: Recipe.ok(1).filter(f),
    makeError: Recipe.ok(1).filter(() => false, f),
    mapError: Recipe.error(1).mapError(f),
    recover: Recipe.error(1).recover(f),
    matcher: Recipe.error(1).recover(f, () => ok(1)),
    finally: Recipe.ok(1).finally(f),
    acquire: Recipe.using(f, String, String),
    use: Recipe.using(Object, f, String),
    release: Recipe.using(Object, String, f),
  });

  it("runs nothing before execute, and all of it at each execute", async () => {
    let count = 0;
    const recipe = Recipe.of(() => ++count).map((n) => n * 10);
    await turn();
    expect(count).toBe(0);
    expect([await recipe.execute(), await recipe.execute()]).toEqual([ok(10), ok(20)]);
  });

  it("leaves the receiver of a step usable", async () => {
    const base = Recipe.ok(1);
    const results = [base.map((n) => n + 1), base.map((n) => n - 1), base].map((recipe) => recipe.execute());
    expect(await Promise.all(results)).toEqual([ok(2), ok(0), ok(1)]);
  });

  it.each([0, "", false, NaN, null, undefined])("carries %s as a value and as an error", async (item) => {
    expect(await Recipe.ok(item).peek(String).execute()).toEqual(ok(item));
    expect(await Recipe.error(item).map(String).execute()).toEqual(error(item));
  });

  it.each(Object.keys(throwers(String)))("captures a throw in %s", async (step) => {
    expect((await throwers(throwing(boom))[step].execute()).error).toBe(boom);
    const wrapped = (await throwers(throwing(undefined))[step].execute()).error;
    expect(wrapped).toBeInstanceOf(ThrownValueError);
    expect(wrapped).toHaveProperty("cause", undefined);
  });

  it.each(Object.keys(throwers(String)))("leaves no rejection in %s unhandled", async (step) => {
    const result = await throwers(() => Promise.reject(boom))[step].execute();
    await turn();
    const refusal = /^TypeError: [\w.]+: expected a (sync value|boolean) \(use AsyncTry\), got a promise$/;
    if (name === "Try") expect(String(result.error)).toMatch(refusal);
    else expect(result.error).toBe(boom);
  });

  it("keeps an Error from another realm as it is", async () => {
    const foreign = runInNewContext("new RangeError('far')");
    expect((await Recipe.of(throwing(foreign)).execute()).error).toBe(foreign);
  });

  it("wraps a Result that of or map returns", async () => {
    expect(await Recipe.of(() => error(1)).execute()).toEqual(ok(error(1)));
    expect(await Recipe.ok(1).map(error).execute()).toEqual(ok(error(1)));
  });

  it.each([
    ["a Result", ok(2), ok(2)],
    ["an error Result", error("no"), error("no")],
    ["a plain shape", { ok: false, error: "no" }, error("no")],
    ["a Try", Try.ok(1).map((n) => n + 1), ok(2)],
    ["its own kind", Recipe.error("no"), error("no")],
  ])("continues with %s in from, flatMap, recover and all", async (_, next, expected) => {
    expect(await Recipe.from(() => next).execute()).toEqual(expected);
    for (const step of [Recipe.ok(0).flatMap(() => next), Recipe.error(0).recover(() => next)])
      expect(await step.execute()).toEqual(expected);
    expect(await Recipe.all([next]).execute()).toEqual(expected.mapValue((value) => [value]));
  });

  it.each([7, undefined, null, {}, new Response()])("says what it expected when flatMap or recover returns %s", async (next) => {
    for (const recipe of [Recipe.ok(0).flatMap(() => next), Recipe.error(0).recover(() => next)]) {
      const result = await recipe.execute();
      expect(result.error).toBeInstanceOf(TypeError);
      expect(result.error.message).toMatch(/^(flatMap|recover): expected .*a Result.*, got /);
    }
  });

  it("skips the steps for a value after an error, and those for an error after a value", async () => {
    const f = vi.fn();
    expect(await Recipe.error("no").map(f).flatMap(f).peek(f).filter(f, f).execute()).toEqual(error("no"));
    expect(await Recipe.ok(1).mapError(f).recover(f).recover(f, f).execute()).toEqual(ok(1));
    expect(f).not.toHaveBeenCalled();
  });

  it("keeps the value through peek, whatever it returns", async () => {
    const seen = [];
    const recipe = Recipe.ok(1).peek((n) => error(seen.push(n)));
    expect(await recipe.execute()).toEqual(ok(1));
    expect(seen).toEqual([1]);
  });

  it("transforms an error with mapError", async () => {
    const recipe = Recipe.of(throwing(boom)).mapError((cause) => cause.message);
    expect(await recipe.execute()).toEqual(error("boom"));
  });

  it("filters with a NoSuchElementError, or the error made of the value", async () => {
    const isEven = (n) => n % 2 === 0;
    expect(await Recipe.ok(2).filter(isEven).execute()).toEqual(ok(2));
    expect((await Recipe.ok(1).filter(isEven).execute()).error).toBeInstanceOf(NoSuchElementError);
    expect(await Recipe.ok(1).filter(isEven, String).execute()).toEqual(error("1"));
  });

  it.each([
    [Error, new RangeError(), true],
    [RangeError, new RangeError(), true],
    [TypeError, new RangeError(), false],
    [Error, "text", false],
    ["RangeError", new RangeError(), true],
    ["Late", { _tag: "Late", name: "Other" }, true],
    ["Other", { _tag: "Late", name: "Other" }, false],
    ["constructor", {}, false],
    ["Late", null, false],
    [(cause) => cause === 7, 7, true],
    [(cause) => cause === 7, 8, false],
  ])("recovers with the matcher %s from %s: %s", async (matcher, cause, matched) => {
    const recipe = Recipe.error(cause).recover(matcher, (seen) => ok(seen));
    expect(await recipe.execute()).toEqual(matched ? ok(cause) : error(cause));
  });

  it("recovers from earlier steps only, and fails with a fallback's own error", async () => {
    const fallback = vi.fn(() => Recipe.of(throwing(other)));
    expect(await Recipe.ok(1).recover(fallback).map(throwing(boom)).execute()).toEqual(error(boom));
    expect(await Recipe.error(boom).recover(fallback).execute()).toEqual(error(other));
    expect(fallback).toHaveBeenCalledOnce();
  });

  it("runs finally either way, with no argument, and keeps the outcome", async () => {
    const f = vi.fn(() => "ignored");
    expect(await Recipe.ok(1).finally(f).execute()).toEqual(ok(1));
    expect(await Recipe.error(2).finally(f).execute()).toEqual(error(2));
    expect(f.mock.calls).toEqual([[], []]);
  });

  it("keeps an earlier error, and hands a failed clean-up to onCleanupError, from nested recipes too", async () => {
    const onCleanupError = vi.fn();
    const inner = Try.using(Object, throwing(boom), throwing(other));
    expect(await Recipe.all([inner]).finally(throwing("late")).execute({ onCleanupError })).toEqual(error(boom));
    expect(onCleanupError.mock.calls).toEqual([[other], [new ThrownValueError("late", { cause: "late" })]]);
  });

  it("logs a failed clean-up by default", async () => {
    const log = vi.spyOn(console, "error").mockImplementation(() => {});
    await Recipe.error(boom).finally(throwing(other)).execute({ onCleanupError: undefined });
    expect(log.mock.calls).toEqual([[other]]);
  });

  it.each([
    ["throws", throwing("handler")],
    ["rejects", () => Promise.reject("handler")],
  ])("logs an onCleanupError that %s, and keeps the result", async (_, onCleanupError) => {
    const log = vi.spyOn(console, "error").mockImplementation(() => {});
    expect(await Recipe.error(boom).finally(throwing(other)).execute({ onCleanupError })).toEqual(error(boom));
    await turn();
    expect(log.mock.calls).toEqual([["handler", other]]);
  });

  describe("using", () => {
    it("runs a recipe that use returns before the release, and releases in reverse order", async () => {
      const log = [];
      const hold = (resource, use) =>
        Recipe.using(
          () => resource,
          use,
          (held) => log.push(`release ${held}`),
        );
      const recipe = hold("a", (a) => hold("b", (b) => Try.of(() => log.push(a + b))));
      expect(await recipe.peek(() => log.push("after")).execute()).toEqual(ok(1));
      expect(log).toEqual(["ab", "release b", "release a", "after"]);
    });

    it("adopts a Result from use, and keeps a payload with an ok field", async () => {
      const payload = { ok: false, error: "data" };
      expect(await Recipe.using(Object, () => error("no"), String).execute()).toEqual(error("no"));
      expect(await Recipe.using(Object, () => payload, String).execute()).toEqual(ok(payload));
    });

    it("releases once if acquire succeeded, and never otherwise", async () => {
      const release = vi.fn();
      await Recipe.using(throwing(boom), String, release).execute();
      await Recipe.using(() => undefined, throwing(boom), release).execute();
      expect(release.mock.calls).toEqual([[undefined]]);
    });

    it("calls the dispose symbol, unless there is a release", async () => {
      const resource = { [Symbol.dispose]: vi.fn() };
      await Recipe.using(() => resource, String).execute();
      await Recipe.using(() => resource, String, String).execute();
      expect(resource[Symbol.dispose].mock.contexts).toEqual([resource]);
    });

    it("refuses a resource that it cannot release, before using it", async () => {
      const use = vi.fn();
      const expected = new TypeError("using: expected a release function, or a resource with a dispose method, got null");
      expect(await Recipe.using(() => null, use).execute()).toEqual(error(expected));
      expect(use).not.toHaveBeenCalled();
    });
  });

  describe("all", () => {
    it("keeps the shape of a tuple, an iterable and a record", async () => {
      expect(await Recipe.all([Recipe.ok(1), Recipe.ok("a")]).execute()).toEqual(ok([1, "a"]));
      expect(await Recipe.all(new Set([Recipe.ok(1)])).execute()).toEqual(ok([1]));
      expect(await Recipe.all({ a: Recipe.ok(1) }).execute()).toEqual(ok({ a: 1 }));
      expect([await Recipe.all([]).execute(), await Recipe.all({}).execute()]).toEqual([ok([]), ok({})]);
    });

    it("treats __proto__ and constructor as ordinary keys", async () => {
      const { value } = await Recipe.all({ ["__proto__"]: Recipe.ok(1), constructor: Recipe.ok(2) }).execute();
      expect(JSON.stringify(value)).toBe('{"__proto__":1,"constructor":2}');
    });

    it("gives the first error and starts no more", async () => {
      const later = vi.fn();
      expect(await Recipe.all([Recipe.ok(1), Recipe.error("no"), Recipe.of(later)]).execute()).toEqual(error("no"));
      expect(later).not.toHaveBeenCalled();
    });

    it("copies its input, so that a generator serves every execution", async () => {
      const list = [Recipe.ok(1)];
      const recipe = Recipe.all(list.values());
      list.push(Recipe.ok(2));
      (await recipe.execute()).value.push("changed");
      expect(await recipe.execute()).toEqual(ok([1]));
    });

    it("refuses what is no collection, at the call", () => {
      expect(() => Recipe.all(Recipe.ok(1))).toThrow(
        new TypeError(`${name}.all: expected an iterable or a record, got ${name === "Try" ? "a" : "an"} ${name}`),
      );
    });
  });

  it("has no then, and prints its kind and none of its steps", async () => {
    const recipe = Recipe.ok(1).map(String);
    expect(await recipe).toBe(recipe);
    expect(inspect(recipe)).toBe(`${name}Recipe {}`);
  });

  it("works with another copy of the package, to any depth", async () => {
    const copy = createRequire(import.meta.url)("@mon/try");
    const copies = [Recipe, copy[name]];
    const depth = (n) => (n ? copies[n % 2].from(() => depth(n - 1)).map((sum) => sum + 1) : ok(0));
    expect(copy[name]).not.toBe(Recipe);
    expect((await depth(50_000).execute()).orElseThrow()).toBe(50_000);

    const filtered = Recipe.error(0).recover(() => copy.Try.ok(0).filter(Boolean));
    expect((await filtered.recover(NoSuchElementError, () => ok("matched")).execute()).value).toBe("matched");
  });
});

describe("Try alone", () => {
  it("gives its Result at once", () => {
    expect(Try.of(() => 1).execute()).toEqual(ok(1));
  });

  it("leaves a thenable that is no promise alone", () => {
    const query = { then: vi.fn() };
    expect(Try.of(() => query).execute().error).toBeInstanceOf(TypeError);
    expect(query.then).not.toHaveBeenCalled();
  });

  it("refuses to continue with an AsyncTry, and does not run it", () => {
    const f = vi.fn();
    for (const recipe of [Try.from(() => AsyncTry.of(f)), Try.using(Object, () => AsyncTry.of(f), String)])
      expect(recipe.execute().error.message).toMatch(
        /^Try.(from|using): expected a Try or a Result \(use AsyncTry\), got an AsyncTry$/,
      );
    expect(f).not.toHaveBeenCalled();
  });
});
