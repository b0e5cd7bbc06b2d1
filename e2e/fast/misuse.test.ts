import { Chain, FluentChain, Guard } from "@mon/chain";
import { After, Around, Before } from "@mon/combinators";
import { CompareResult } from "@mon/compare";
import { Either } from "@mon/either";
import { Lazy, TailCall } from "@mon/lazy";
import { LinkedList, MergedList } from "@mon/list";
import { Maybe } from "@mon/maybe";
import { AsyncResult, error, ok, Result } from "@mon/result";
import { currentTransaction, Locker, Mutex, Transactional } from "@mon/transactional";
import { Tree } from "@mon/tree";
import { AsyncTry, Try } from "@mon/try";
import { newtype, TypeAlias } from "@mon/wrapper";
import { describe, expect, it, vi } from "vitest";

const one = () => 1;
class Alias extends TypeAlias {}

/** Gives what a call throws, rejects with, or has as its error. */
async function failureOf(call) {
  try {
    const outcome = await call();
    return Result.is(outcome) && !outcome.ok ? outcome.error : undefined;
  } catch (thrown) {
    return thrown;
  }
}

async function refusalOf(call) {
  const failure = await failureOf(call);
  expect(failure).toBeInstanceOf(TypeError);
  return failure.message;
}

describe.each([
  ["Result.all", Result.all],
  ["Result.validate", Result.validate],
  ["Result.partition", Result.partition],
  ["AsyncResult.all", AsyncResult.all],
  ["AsyncResult.validate", AsyncResult.validate],
  ["AsyncResult.partition", AsyncResult.partition],
  ["Maybe.all", Maybe.all],
])("%s", (operation, combine) => {
  it.each([
    ["a Result", ok([])],
    ["a Result", error("late")],
    ["a promise", Promise.resolve([])],
    ["an AsyncResult", AsyncResult.ok([])],
    ["a Try", Try.ok([])],
    ["an AsyncTry", AsyncTry.ok([])],
    ["a generator", (async function* () {})()],
    ["a WeakMap", new WeakMap()],
    ["a function", one],
  ])("does not take %s for an empty collection", async (shown, given) => {
    expect(await refusalOf(() => combine(given))).toBe(`${operation}: expected an iterable or a record, got ${shown}`);
  });

  it("names the index or key of a bad item", async () => {
    const good = operation === "Maybe.all" ? Maybe.just(1) : ok(1);

    expect(await refusalOf(() => combine([good, 7]))).toMatch(`${operation} at index 1: expected`);
    expect(await refusalOf(() => combine(new Set([good, 7])))).toMatch(`${operation} at index 1: expected`);
    expect(await refusalOf(() => combine({ good, bad: 7 }))).toMatch(`${operation} at key "bad": expected`);
  });
});

it("a Maybe is a collection of one item or none, so a list inside it is a bad item", async () => {
  expect([Result.all(Maybe.just(ok(1))), Result.all(Maybe.nothing())]).toEqual([ok([1]), ok([])]);
  expect(await refusalOf(() => Maybe.all(Maybe.just([])))).toBe("Maybe.all at index 0: expected a Maybe, got an array");
  expect(await refusalOf(() => AsyncTry.all(Maybe.just([])).execute())).toMatch("at index 0");
});

describe("a record", () => {
  const key = Symbol("key");

  it("counts its symbol keys", async () => {
    for (const { all, validate } of [Result, AsyncResult]) {
      expect(await all({ [key]: error("x") })).toEqual(error("x"));
      expect(await all({ [key]: ok(1) })).toEqual(ok({ [key]: 1 }));
      expect(await validate({ name: ok(1), [key]: error("x") })).toEqual(error({ [key]: "x" }));
    }
    expect(Maybe.all({ [key]: Maybe.nothing() })).toBe(Maybe.nothing());
  });

  it("may be an instance, whose getters count too", async () => {
    class Form {
      name = ok("Ada");
      get age() {
        return ok(36);
      }
    }
    class Refused extends Form {
      get email() {
        return error("taken");
      }
    }

    for (const { all } of [Result, AsyncResult]) {
      expect(await all(new Form())).toEqual(ok({ name: "Ada", age: 36 }));
      expect(await all(new Refused())).toEqual(error("taken"));
    }
  });

  it("is no object that hides what it holds", async () => {
    class Hidden {
      #items = [error("x")];
      items() {
        return this.#items;
      }
    }
    expect(await refusalOf(() => Result.all(new Hidden()))).toBe("Result.all: expected an iterable or a record, got a Hidden");
  });
});

it.each([
  ["Maybe.findFirst", (items) => Maybe.findFirst(items)],
  ["Chain.whenIn", (items) => Chain.of(1).whenIn(items)],
  ["Chain.whenNotIn", (items) => Chain.of(1).whenNotIn(items)],
  ["LinkedList.from", (items) => LinkedList.from(items)],
  ["LinkedList.ofAll", (items) => LinkedList.ofAll(items)],
  ["LinkedList.addAll", (items) => LinkedList.empty().addAll(items)],
  ["MergedList.from", (items) => MergedList.from(items)],
  ["Tree.of", (items) => Tree.of(1, items)],
  ["TreeBuilder.addChildren", (items) => Tree.builder().addChildren(items)],
])("%s does not take a Result for an empty iterable", async (operation, read) => {
  expect(await refusalOf(() => read(ok([1])))).toMatch(new RegExp(`^${operation}: expected .*, got a Result$`));
});

it.each([
  ["Result.of", Result.of],
  ["Result.gen", Result.gen],
  ["Result.fn", Result.fn],
  ...["map", "mapValue", "flatMap", "andThen", "thenWith", "filter", "peek", "match"].flatMap((method) => [
    [`Result.${method}`, (f) => ok(1)[method](f)],
    [method === "match" ? "Result.match" : `AsyncResult.${method}`, (f) => AsyncResult.ok(1)[method](f)],
  ]),
  ...["mapError", "recover", "onError", "orElseGet"].map((method) => [`Result.${method}`, (f) => error(1)[method](f)]),
  ...["map", "mapNullable", "flatMap", "filter", "peek"].map((method) => [`Maybe.${method}`, (f) => Maybe.just(1)[method](f)]),
  ["AsyncResult.of", AsyncResult.of],
  ["AsyncResult.gen", AsyncResult.gen],
  ["AsyncResult.finally", (f) => AsyncResult.ok(1).finally(f)],
  ["Chain.from", Chain.from],
  ["Chain.map", (f) => Chain.of(1).map(f)],
  ["Guard.call", Guard.call],
  ["FluentChain.of", FluentChain.of],
  ["Before.decorate", (f) => Before.decorate(f, one)],
  ["After.decorate", (f) => After.decorate(one, f)],
  ["Around.decorate", (f) => Around.decorate(one, f)],
  ["CompareResult.compare", (f) => CompareResult.compare(1, 2, f)],
  ["Either.mapLeft", (f) => Either.left(1).mapLeft(f)],
  ["Lazy.of", Lazy.of],
  ["Lazy.async", Lazy.async],
  ["TailCall.next", TailCall.next],
  ["LinkedList.map", (f) => LinkedList.of(1).map(f)],
  ["Tree.map", (f) => Tree.leaf(1).map(f)],
  ["newtype", newtype],
  ["TypeAlias.map", (f) => new Alias(1).map(f)],
])("%s names itself when it is given a promise for a function", async (operation, give) => {
  const message = await refusalOf(() => give(Promise.resolve(1)));

  expect(message).toMatch(operation);
  expect(message).toMatch(/expected .*function, got a promise$/);
});

it("a matcher of no known kind is refused by name", async () => {
  const wanted = "expected a matcher: a tag, an Error class or a predicate, got 404";

  expect(await refusalOf(() => error(404).recover(404, ok))).toBe(`Result.recover: ${wanted}`);
  expect(await refusalOf(() => AsyncResult.error(404).onError(404, one))).toBe(`AsyncResult.onError: ${wanted}`);
});

it("a test is refused for a Maybe too, and is otherwise read by its truth", async () => {
  expect(await refusalOf(() => ok(1).filter(Maybe.nothing, one))).toBe(
    "Result.filter: expected a boolean (use isJust() or flatMap), got a Maybe",
  );
  expect([0, "", null, 1, "no", {}].map((answer) => Maybe.just(1).filter(() => answer).present)).toEqual(
    [0, "", null, 1, "no", {}].map(Boolean),
  );
});

it("the same item is never a throw from an equals that knows one class", () => {
  const bytes = Buffer.from("a");
  const other = new Alias(1);

  expect([
    LinkedList.of(bytes).contains(other),
    LinkedList.of(bytes).equals(LinkedList.of(other)),
    MergedList.of([bytes]).contains(other),
    Tree.leaf(bytes).equals(Tree.leaf(other)),
    Tree.builder().addChild(bytes).select(other).present,
    Chain.of(bytes).whenIn([other]).thenTo(1).toMaybe().present,
    new Alias(bytes).equals(new Alias(other)),
  ]).toEqual(Array(7).fill(false));
  expect(LinkedList.from([other, bytes]).contains(Buffer.from("a"))).toBe(true);
});

describe.each([
  ["a Try", Try.of],
  ["an AsyncTry", AsyncTry.of],
  ["a Transactional", Transactional.of],
  ["a transaction with its manager", (work) => Transactional.of(work).withManager({ begin: one, commit: one, rollback: one })],
  ["a Locker", Locker.of],
  ["a Locker with its lock", (work) => Locker.of(work).withLock(new Mutex())],
])("%s", (_name, make) => {
  it.each([AsyncResult.gen, (body) => AsyncResult.fn(body)()])("is refused by the generators of AsyncResult", async (start) => {
    const [work, cleanUp] = [vi.fn(), vi.fn()];
    const result = start(async function* () {
      try {
        yield* make(work);
      } finally {
        cleanUp();
      }
    });

    await expect(result).rejects.toThrow(TypeError);
    await expect(result).rejects.toThrow("use AsyncTry.gen");
    expect([work.mock.calls.length, cleanUp.mock.calls.length]).toEqual([0, 1]);
  });
});

it("AsyncResult.finally rejects with the error of its recipe, and refuses one that cannot run", async () => {
  const late = new Error("late");

  await expect(AsyncResult.ok(1).finally(() => AsyncTry.error(late))).rejects.toBe(late);
  await expect(AsyncResult.ok(1).finally(() => Transactional.of(one))).rejects.toThrow("call withManager or withLock");
});

it.each([
  [() => AsyncTry.ok().timeout(1n), /^timeout .*, got 1n$/],
  [() => AsyncTry.ok().timeout("1"), /^timeout .*, got "1"$/],
  [() => AsyncTry.any([], 3), /^AsyncTry\.any: options .*, got 3$/],
  [() => AsyncTry.allSettled([], { concurrency: 0 }), /^AsyncTry\.allSettled: concurrency .*, got 0$/],
])("a bad option is shown as it was written, under its own operation: %s", (misuse, message) => {
  expect(misuse).toThrow(message);
});

it("a step that a transaction adds to a shared AsyncResult writes in that transaction", async () => {
  const committed = [];
  const manager = { begin: () => [], commit: (rows) => committed.push(...rows), rollback() {} };
  const cached = AsyncResult.of(() => new Promise(setImmediate));
  const write = (row) => Transactional.of(() => cached.map(() => currentTransaction(manager).client.push(row)));

  const failing = write("undone").map(() => Result.error("no"));
  await Promise.all([write("kept"), failing].map((recipe) => recipe.withManager(manager).execute()));

  expect(committed).toEqual(["kept"]);
});
