import { refuse } from "./describe.js";
import { NoSuchElementError } from "./errors.js";
import type { JustOf, Maybe, PlainMaybe } from "./maybe-types.js";
import { isPlain } from "./kind.js";

type Callback = (value?: unknown) => unknown;

// The classes are constants inside a function, which V8 inlines better than the top-level `var` that bundlers emit.
function defineMaybe() {
  const brand = Symbol.for("mon.maybe");

  // Types are erased here. `MaybeMethods` states them, and the type tests hold the two together.
  abstract class Methods {
    declare present: boolean;
    declare value: unknown;

    [brand]() {}
    isJust() {
      return this.present;
    }
    isNothing() {
      return !this.present;
    }
    // In the steps that are chained most, V8 compares with `true` faster than it tests for truth.
    map(f: Callback) {
      return this.present === true ? new Just(f(this.value)) : this;
    }
    mapNullable(f: Callback) {
      return this.present ? maybe(f(this.value)) : this;
    }
    flatMap(f: Callback) {
      return this.present === true ? from(f(this.value)) : this;
    }
    filter(predicate: Callback) {
      return this.present && predicate(this.value) ? this : none;
    }
    peek(f: Callback) {
      if (this.present) f(this.value);
      return this;
    }
    ifNothing(f: Callback) {
      if (!this.present) f();
      return this;
    }
    match(onJust: Callback, onNothing: Callback) {
      return this.present ? onJust(this.value) : onNothing();
    }
    matchValue(onJust: Callback, onNothing: Callback) {
      return this.match(onJust, onNothing);
    }
    or(f: Callback) {
      return this.present ? this : from(f());
    }
    orElse(fallback: unknown) {
      return this.present === true ? this.value : fallback;
    }
    orElseGet(f: Callback) {
      return this.present ? this.value : f();
    }
    orElseThrow(makeError?: Callback) {
      if (this.present) return this.value;
      throw makeError ? makeError() : new NoSuchElementError("Expected a value, got Nothing");
    }
    toOptional() {
      return this.value;
    }
    *stream() {
      if (this.present) yield this.value;
    }
    [Symbol.iterator]() {
      return this.stream();
    }
  }

  // Just gets its methods without `extends`, as a `super()` call would double the cost of making one.
  class Just {
    declare present: true;
    declare value: unknown;
    constructor(value: unknown) {
      this.present = true;
      this.value = value;
    }
  }
  class Nothing extends Methods {
    override present = false;
  }
  Object.setPrototypeOf(Just.prototype, Methods.prototype);

  const none: object = new Nothing();
  const maybe = (value: unknown): unknown => (value == null ? none : new Just(value));
  const is = (value: unknown) => !!(value as Methods | undefined)?.[brand];
  // The rare case is a function of its own, as V8 inlines only so much into one chain.
  const from = (value: unknown): unknown => (is(value) ? value : revive(value));
  const revive = (value: unknown): unknown => {
    if (isPlain(value) && typeof value.present === "boolean") return value.present ? new Just(value.value) : none;
    return refuse("a Maybe", value);
  };
  return [maybe, from, is] as unknown[];
}

// Each export is picked out in a pure call, so that a bundler can drop the ones that go unused.
const defined = /* @__PURE__ */ defineMaybe();

/**
 * Makes a Just of a value, or Nothing if it is `null` or `undefined`.
 *
 * @example
 * maybe(0).orElse(7); // 0
 */
export const maybe = /* @__PURE__ */ (() => defined[0])() as <T>(value: T) => Maybe<NonNullable<T>>;

/** Gives a Maybe as it is, revives its plain shape, and throws a `TypeError` for anything else. */
export const asMaybe = /* @__PURE__ */ (() => defined[1])() as {
  <M extends PlainMaybe>(plain: M): Maybe<JustOf<M>>;
  <T>(plain: PlainMaybe<T>): Maybe<T>;
  (value: unknown): Maybe<unknown>;
};

/** Tells whether a value is a Maybe made by any copy of mon. A plain shape is not. */
export const isMaybe = /* @__PURE__ */ (() => defined[2])() as (value: unknown) => value is Maybe<unknown>;
