import { type Callback, checkFunction, type Erased, passes, refuseAsFunction } from "./check.js";
import { refuse } from "./describe.js";
import { NoSuchElementError } from "./errors.js";
import { isPlain } from "./kind.js";
import type { JustOf, Maybe, MaybeMethods, PlainMaybe } from "./maybe-types.js";

// This is laid out as `result.ts` is, for the reasons given there.
function defineMaybe() {
  const brand = Symbol.for("mon.maybe");

  class Just implements Erased<MaybeMethods> {
    declare readonly present: true;
    declare readonly value: unknown;

    constructor(value: unknown) {
      this.present = true;
      this.value = value;
    }
    [brand]() {}
    isJust() {
      return true;
    }
    isNothing() {
      return false;
    }
    map(f: Callback) {
      if (typeof f !== "function") refuseAsFunction("Maybe.map", f);
      return new Just(f(this.value));
    }
    mapNullable(f: Callback) {
      return maybe(checkFunction("Maybe.mapNullable", f)(this.value));
    }
    flatMap(f: Callback) {
      if (typeof f !== "function") refuseAsFunction("Maybe.flatMap", f);
      return requireMaybe(f(this.value), "Maybe.flatMap");
    }
    filter(predicate: Callback) {
      return passes("Maybe.filter", checkFunction("Maybe.filter", predicate)(this.value)) ? this : nothing;
    }
    peek(f: Callback) {
      checkFunction("Maybe.peek", f)(this.value);
      return this;
    }
    ifNothing() {
      return this;
    }
    match(onJust: Callback) {
      return checkFunction("Maybe.match", onJust)(this.value);
    }
    matchValue(onJust: Callback) {
      return this.match(onJust);
    }
    or() {
      return this;
    }
    orElse() {
      return this.value;
    }
    orElseGet() {
      return this.value;
    }
    orElseThrow() {
      return this.value;
    }
    toOptional() {
      return this.value;
    }
    *stream() {
      yield this.value;
    }
    [Symbol.iterator]() {
      return this.stream();
    }
  }

  class Nothing implements Erased<MaybeMethods> {
    readonly present = false;

    [brand]() {}
    isJust() {
      return false;
    }
    isNothing() {
      return true;
    }
    map() {
      return this;
    }
    mapNullable() {
      return this;
    }
    flatMap() {
      return this;
    }
    filter() {
      return this;
    }
    peek() {
      return this;
    }
    ifNothing(f: Callback) {
      checkFunction("Maybe.ifNothing", f)();
      return this;
    }
    match(_onJust: Callback, onNothing: Callback) {
      return checkFunction("Maybe.match", onNothing)();
    }
    matchValue(onJust: Callback, onNothing: Callback) {
      return this.match(onJust, onNothing);
    }
    or(f: Callback) {
      return requireMaybe(checkFunction("Maybe.or", f)(), "Maybe.or");
    }
    orElse(fallback: unknown) {
      return fallback;
    }
    orElseGet(f: Callback) {
      return checkFunction("Maybe.orElseGet", f)();
    }
    orElseThrow(makeError?: Callback): never {
      throw makeError ? checkFunction("Maybe.orElseThrow", makeError)() : new NoSuchElementError("Expected a value, got Nothing");
    }
    toOptional() {
      return undefined;
    }
    *stream() {}
    [Symbol.iterator]() {
      return this.stream();
    }
  }

  const nothing: unknown = new Nothing();
  const maybe = (value: unknown): unknown => (value === undefined || value === null ? nothing : new Just(value));

  // Reading the brand is safe on every value but an absent one.
  const isMaybe = (value: unknown): boolean => (value as Just | undefined)?.[brand] !== undefined;

  const requireMaybe = (value: unknown, operation?: string): unknown => (isMaybe(value) ? value : revive(value, operation));

  function revive(value: unknown, operation?: string): unknown {
    if (isPlain(value) && typeof value.present === "boolean") return value.present ? new Just(value.value) : nothing;
    return refuse("a Maybe", value, operation);
  }

  return { maybe, isMaybe, requireMaybe };
}

// The casts below restore the types that the classes erase.
const defined = /* @__PURE__ */ defineMaybe();

/**
 * Makes a Just of a value, or Nothing if it is `null` or `undefined`.
 *
 * @example
 * maybe(0).orElse(7); // 0
 */
export const maybe = /* @__PURE__ */ (() => defined.maybe)() as <T>(value: T) => Maybe<NonNullable<T>>;

/** Tells whether a value is a Maybe made by any copy of mon. A plain shape is not. */
export const isMaybe = /* @__PURE__ */ (() => defined.isMaybe)() as (value: unknown) => value is Maybe<unknown>;

/** Gives a Maybe as it is, revives its plain shape, and for anything else throws a `TypeError` that names the operation. */
export const requireMaybe = /* @__PURE__ */ (() => defined.requireMaybe)() as (
  value: unknown,
  operation?: string,
) => Maybe<unknown>;

/** Gives a Maybe as it is, revives its plain shape, and throws a `TypeError` for anything else. */
export function asMaybe<M extends PlainMaybe>(plain: M): Maybe<JustOf<M>>;
export function asMaybe<T>(plain: PlainMaybe<T>): Maybe<T>;
export function asMaybe(value: unknown): Maybe<unknown>;
export function asMaybe(value: unknown): unknown {
  return requireMaybe(value);
}
