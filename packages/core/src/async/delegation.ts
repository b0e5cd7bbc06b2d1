import { isResult } from "../result.js";
import { brandRecipe } from "./executable.js";
import type { Delegation } from "./protocol.js";

// The class is inside a function so that a bundler can drop it whole.
function defineDelegation() {
  // It is written by hand, as an `async function*` would await the value, which starts a lazy query.
  class RecipeDelegation implements Delegation {
    #isYielded = false;

    constructor(readonly recipe: unknown) {}

    next(success?: unknown): IteratorResult<Delegation, unknown> {
      if (!this.#isYielded) {
        this.#isYielded = true;
        return { done: false, value: this };
      }
      if (isResult(success) && success.ok) return { done: true, value: success.value };
      throw new TypeError(
        "A recipe cannot be iterated. Use execute(), or yield* in the gen of AsyncTry, Transactional or Locker",
      );
    }
  }
  brandRecipe(RecipeDelegation, "recipe");
  return (recipe: unknown): Delegation => new RecipeDelegation(recipe);
}

/** Makes a recipe's async iterator, which hands the recipe to the driver of a generator and gives back the value that it sends. */
const delegate = /* @__PURE__ */ defineDelegation();

/** Lets `yield*` take the instances of a class. A computed key in the class itself would keep a bundler from dropping it. */
export function makeYieldable(Class: { prototype: object }): void {
  Object.defineProperty(Class.prototype, Symbol.asyncIterator, {
    value(this: unknown) {
      return delegate(this);
    },
    writable: true,
    configurable: true,
  });
}
