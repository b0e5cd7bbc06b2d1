import { describe, expect, it } from "vitest";
import { After, Around, Before } from "./index.js";

type Callable = (...args: unknown[]) => unknown;
const executing = (hook: Callable) =>
  function (this: unknown, { execute }: { execute: Callable }) {
    execute();
    return hook.call(this);
  };
const failure = new Error("refused");
const fail = () => {
  throw failure;
};

describe.each<[string, (fn: Callable, hook: Callable) => Callable]>([
  ["Before.decorate", (fn, hook) => Before.decorate(hook, fn)],
  ["Before.create", (fn, hook) => Before.create()(hook)(fn)],
  ["After.decorate", (fn, hook) => After.decorate(fn, hook)],
  ["After.create", (fn, hook) => After.create()(fn)(hook)],
  ["Around.decorate", (fn, hook) => Around.decorate(fn, executing(hook))],
  ["Around.create", (fn, hook) => Around.create()(fn)(executing(hook))],
])("a function from %s", (_name, decorate) => {
  const idle = () => "ignored";

  it("keeps the name, the length and the arguments", () => {
    const pair = (a: unknown, b: unknown) => [a, b];
    const decorated = decorate(pair, idle);
    expect([decorated.name, decorated.length, decorated(1, 2)]).toEqual(["pair", 2, [1, 2]]);
  });

  it("hands its this to the function and the hook", () => {
    const seen: unknown[] = [];
    function record(this: unknown) {
      seen.push(this);
    }
    const owner = { method: decorate(record, record) };
    owner.method();
    expect(seen.map((receiver) => receiver === owner)).toEqual([true, true]);
  });

  it("throws at once when all is synchronous", () => {
    expect(decorate(fail, idle)).toThrow(failure);
    expect(decorate(idle, fail)).toThrow(failure);
  });

  it("returns a promise when the hook or the function does", async () => {
    await expect(
      decorate(
        () => 1,
        async () => 2,
      )(),
    ).resolves.toBe(1);
    await expect(decorate(() => Promise.resolve(1), idle)()).resolves.toBe(1);
    await expect(decorate(idle, async () => fail())()).rejects.toBe(failure);
  });

  it("only ever rejects when the function is async, also if bound or decorated twice", async () => {
    const load = async () => 1;
    await expect(decorate(load, fail)()).rejects.toBe(failure);
    await expect(decorate(load.bind(null), fail)()).rejects.toBe(failure);
    await expect(Before.decorate(fail, decorate(load, idle))()).rejects.toBe(failure);
  });

  it("refuses what is no function when it is made", () => {
    expect(() => decorate(7 as never, idle)).toThrow(/^\w+\.decorate \(fn\): expected a function, got 7$/);
  });
});

it("names a hook that is no function", () => {
  expect(() => Before.create()(null as never)).toThrow("Before.decorate (before): expected a function, got null");
  expect(() => After.decorate(String, null as never)).toThrow("After.decorate (after): expected a function, got null");
  expect(() => Around.decorate(String, null as never)).toThrow("Around.decorate (around): expected a function, got null");
});
