import { inspect } from "node:util";
import { error, ok } from "@mon/core";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { monadLaws } from "../../../tooling/testing/laws.js";
import { Locker, Mutex, NoSuchElementError, ThrownValueError, Transactional } from "./index.js";
import { memory } from "./testing/memory.js";

const kinds = [
  { name: "Transactional", Kind: Transactional, Other: Locker, bind: (recipe) => recipe.withManager(memory().manager) },
  { name: "Locker", Kind: Locker, Other: Transactional, bind: (recipe) => recipe.withLock(new Mutex()) },
];

describe.each(kinds)("$name", ({ name, Kind, Other, bind }) => {
  const run = (recipe) => bind(recipe).execute();
  const one = Kind.of(() => 1);
  const late = Kind.of(() => error("late"));

  monadLaws(name, {
    of: (value) => Kind.of(() => value),
    flatMap: (recipe, next) => recipe.flatMap(next),
    map: (recipe, transform) => recipe.map(transform),
    values: fc.oneof(fc.integer(), fc.string().map(error)).map((outcome) => Kind.of(async () => outcome)),
    observe: run,
  });

  it("runs nothing before execute, and everything on each execute", async () => {
    const step = vi.fn(() => 1);
    const bound = await bind(Kind.of(step));
    expect(step).not.toHaveBeenCalled();

    expect([await bound.execute(), await bound.execute()]).toEqual([ok(1), ok(1)]);
    expect(step).toHaveBeenCalledTimes(2);
  });

  it("adopts a Result from of, map and peek", async () => {
    expect(await run(Kind.of(async () => ok(1)).mapTry((n) => ok(n + 1)))).toEqual(ok(2));
    expect(await run(one.map(async () => error("no")))).toEqual(error("no"));
    expect(await run(one.peek(() => ok("ignored")))).toEqual(ok(1));
    expect(await run(one.peek(() => error("no")))).toEqual(error("no"));
  });

  it("leaves a payload with an ok or an execute of its own alone", async () => {
    for (const payload of [{ ok: false, error: "data" }, { execute: () => error("no") }]) {
      expect((await run(one.map(() => payload))).value).toBe(payload);
    }
  });

  it("refuses a recipe that of, map or peek would never run", async () => {
    for (const recipe of [Kind.of(() => one), one.map(async () => bind(one)), one.peek(() => Other.of(() => 1))]) {
      expect((await run(recipe)).error).toSatisfy((found) => found instanceof TypeError && found.message.includes("flatMap"));
    }
  });

  it("continues with a recipe, a Result, its plain shape or an Executable", async () => {
    const chain = one
      .flatMap((n) => Kind.of(() => n + 1))
      .flatMapTry(async (n) => ok(n + 1))
      .flatMap((n) => ({ ok: true, value: n + 1 }))
      .flatMap((n) => ({ execute: () => ok(n + 1) }));

    expect(await run(chain)).toEqual(ok(5));
  });

  it("says what flatMap expected", async () => {
    const refusal = async (wrong) => (await run(one.flatMap(() => wrong))).error.message;

    for (const wrong of [7, undefined]) {
      expect(await refusal(wrong)).toBe(`flatMap: expected a Result, an Executable or another ${name}, got ${wrong}`);
    }
    expect(await refusal(Other.of(() => 1))).toMatch(name === "Locker" ? "use withManager" : "use withLock");
  });

  it("filters, maps errors and recovers", async () => {
    expect((await run(one.filter(async (n) => n > 1))).error).toBeInstanceOf(NoSuchElementError);
    expect(await run(one.filter((n) => n > 1, String))).toEqual(error("1"));
    expect(await run(late.mapError(async (text) => text.length))).toEqual(error(4));
    expect(await run(late.recover(() => one))).toEqual(ok(1));
    expect(await run(late.recover(RangeError, () => one))).toEqual(error("late"));
  });

  it("captures a thrown undefined", async () => {
    expect((await run(Kind.of(() => Promise.reject(undefined)))).error).toBeInstanceOf(ThrownValueError);
  });

  it("runs a million steps, and a recursion as deep", async () => {
    let long = Kind.of(() => 0);
    for (let step = 0; step < 1_000_000; step++) long = long.map((n) => n + 1);
    const deep = (n) => (n === 0 ? Kind.of(() => 0) : one.flatMap(() => deep(n - 1)).map((sum) => sum + 1));

    expect([await run(long), await run(deep(1_000_000))]).toEqual([ok(1_000_000), ok(1_000_000)]);
  });

  it("shows no internals", () => {
    expect(inspect(one)).toMatch(new RegExp(`${name}.* \\{\\}$`));
    expect(inspect(bind(one))).toMatch(/Executable.* \{\}$/);
  });
});
