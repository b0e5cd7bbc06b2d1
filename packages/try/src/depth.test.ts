import { error, ok } from "@mon/core";
import { describe, expect, it } from "vitest";
import { AsyncTry, Try } from "./index.js";
import { never, reason } from "./testing/fixtures.js";

const million = 1_000_000;
const nothing = () => {};

describe.each([
  ["Try", Try],
  ["AsyncTry", AsyncTry],
])("%s", (_, Recipe) => {
  it("runs a chain of a million steps", async () => {
    const increment = (n) => n + 1;
    const steps = [(recipe) => recipe.map(increment), (recipe) => recipe.flatMap(error), (recipe) => recipe.recover(ok)];
    let recipe = Recipe.ok(0);
    for (let index = 0; index <= million; index++) recipe = steps[index % 3](recipe);
    expect(await recipe.execute()).toEqual(error(333_334));
  });

  it("recurses a million deep through flatMap", async () => {
    const depth = (n) =>
      n
        ? Recipe.ok(n - 1)
            .flatMap(depth)
            .map((sum) => sum + 1)
        : ok(0);
    expect(await depth(million).execute()).toEqual(ok(million));
  });
});

const wrappersOf = (Recipe) => ({
  finally: (recipe) => recipe.finally(nothing),
  using: (recipe) => Recipe.using(nothing, () => recipe, nothing),
  all: (recipe) => Recipe.all([recipe]).map(([value]) => value),
});
const asyncWrappers = {
  ...wrappersOf(AsyncTry),
  timeout: (recipe) => recipe.timeout(600_000),
  retry: (recipe) => recipe.retry(),
};
const execution = (recipe) => AsyncTry.from(() => ({ execute: (options) => recipe.execute(options) }));

function nested(Recipe, wrappers, depth, bottom) {
  const level = (n) => (n ? wrappers[n % wrappers.length](Recipe.from(() => level(n - 1))) : bottom);
  return level(depth);
}

it("recurses a million deep through a Try's finally, using and all", () => {
  expect(nested(Try, Object.values(wrappersOf(Try)), million, Try.ok(1)).execute()).toEqual(ok(1));
});

// One kind alone shows a recursion that the others would break up, and needs only to be deeper than any call stack.
describe.each([
  ["a million deep through every kind of step", Object.values(asyncWrappers), million],
  ...Object.entries({ ...asyncWrappers, execution }).map(([name, wrap]) => [`30,000 deep through ${name} alone`, [wrap], 30_000]),
])("an AsyncTry %s", (_, wrappers, depth) => {
  it("gives its value", async () => {
    expect(await nested(AsyncTry, wrappers, depth, AsyncTry.ok(1)).execute()).toEqual(ok(1));
  });

  it("is aborted down to the last step", async () => {
    const controller = new AbortController();
    let innermost;
    const bottom = AsyncTry.of(({ signal }) => {
      innermost = signal;
      setTimeout(() => controller.abort(reason));
      return never();
    });
    expect(await nested(AsyncTry, wrappers, depth, bottom).execute(controller)).toEqual(error(reason));
    expect(innermost.reason).toBe(reason);
  });
});
