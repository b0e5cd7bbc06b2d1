import { requireSync, toError } from "./capture.js";
import { describe, refuse } from "./describe.js";
import { ErrorResultError, UnexpectedErrorResultError } from "./errors.js";
import { isErrorClass, type Matcher, matches } from "./matcher.js";
import { maybe } from "./maybe.js";
import type { ErrorOf, Literal, PlainResult, Result, ValueOf } from "./result-types.js";
import { isPlain } from "./kind.js";

type Callback = (value?: unknown, other?: unknown) => unknown;

function itself(this: unknown) {
  return this;
}

// The classes are constants inside a function, which V8 inlines better than the top-level `var` that bundlers emit.
function defineResult() {
  const brand = Symbol.for("mon.result");

  // Types are erased here. `ResultMethods` states them, and the type tests hold the two together.
  abstract class Methods {
    declare ok: boolean;
    declare value: unknown;
    declare error: unknown;

    [brand]() {}
    isOkay() {
      return this.ok;
    }
    isError() {
      return !this.ok;
    }
    // In the steps that are chained most, V8 compares with `true` faster than it tests for truth.
    map(f: Callback): Methods {
      try {
        return this.ok === true ? ok(requireSync(f(this.value), "AsyncResult")) : this;
      } catch (thrown) {
        return error(toError(thrown));
      }
    }
    mapValue(f: Callback) {
      return this.ok === true ? ok(f(this.value)) : this;
    }
    mapError(f: Callback) {
      return this.ok ? this : error(f(this.error));
    }
    flatMap(f: Callback) {
      return this.ok === true ? from(f(this.value)) : this;
    }
    andThen(f: Callback) {
      const next = this.ok ? f(this.value) : this;
      return typeof next === "function" ? this.map(() => (next as Callback)()) : from(next);
    }
    thenWith(f: (value: unknown) => Callback) {
      return this.map(f)
        .map((effect) => (effect as Callback)())
        .flatMap(() => this);
    }
    filter(predicate: Callback, makeError: Callback) {
      return !this.ok || predicate(this.value) ? this : error(makeError(this.value));
    }
    recover(matcher: Matcher<unknown>, f?: Callback) {
      const handler = pick(this, matcher, f);
      return handler ? from(handler(this.error)) : this;
    }
    peek(f: Callback) {
      if (this.ok) f(this.value);
      return this;
    }
    onSuccess(f: Callback) {
      return this.peek(f);
    }
    onError(matcher: Matcher<unknown>, f?: Callback) {
      pick(this, matcher, f)?.(this.error);
      return this;
    }
    onErrorThrow(matcher: Matcher<unknown>, makeError?: Callback) {
      const handler = pick(this, matcher, makeError);
      if (handler) throw handler(this.error);
      return this;
    }
    maybe(predicate: Callback) {
      return this.ok ? ok(maybe(predicate(this.value) ? this.value : undefined)) : this;
    }
    reduce(other: unknown, op: Callback) {
      return this.ok ? from(other).map((value) => op(this.value, value)) : this;
    }
    match(onOk: Callback, onError: Callback) {
      return this.ok ? onOk(this.value) : onError(this.error);
    }
    fold(onError: Callback, onOk: Callback) {
      return this.match(onOk, onError);
    }
    orElse(fallback: unknown) {
      return this.ok ? this.value : fallback;
    }
    orElseGet(f: Callback) {
      return this.ok ? this.value : f(this.error);
    }
    orElseThrow(how?: Exclude<Matcher<unknown>, string>) {
      if (this.ok) return this.value;
      const cause = this.error;
      if (how && !isErrorClass(how)) throw how(cause);
      throw how && matches(how, cause)
        ? cause
        : new (how ? UnexpectedErrorResultError : ErrorResultError)(describe(cause), { cause });
    }
    orElseThrowUnchecked() {
      return this.orElseThrow();
    }
    // It ends after one element, as Jest and Vitest compare iterables by reading them to the end.
    // A value's iterator is its own last step, which makes `yield*` much cheaper than a generator would.
    [Symbol.iterator]() {
      return this.ok ? { done: true, value: this.value, next: itself } : [this].values();
    }
  }

  // The variants get their methods without `extends`, as a `super()` call would double the cost of making one.
  class Ok {
    declare ok: true;
    declare value: unknown;
    constructor(value: unknown) {
      this.ok = true;
      this.value = value;
    }
  }
  class Err {
    declare ok: false;
    declare error: unknown;
    constructor(error: unknown) {
      this.ok = false;
      this.error = error;
    }
  }
  Object.setPrototypeOf(Ok.prototype, Methods.prototype);
  Object.setPrototypeOf(Err.prototype, Methods.prototype);

  // Reads `(matcher?, f)`: gives the callback if it applies to this result.
  const pick = (result: Methods, matcher: Matcher<unknown>, f?: Callback) =>
    !result.ok && (!f || matches(matcher, result.error)) ? (f ?? (matcher as Callback)) : undefined;
  const ok = (value: unknown) => new Ok(value) as Methods;
  const error = (value: unknown) => new Err(value) as Methods;
  const is = (value: unknown): value is Methods => !!(value as Methods | undefined)?.[brand];
  // The rare case is a function of its own, as V8 inlines only so much into one chain.
  const from = (value: unknown): Methods => (is(value) ? value : revive(value));
  const revive = (value: unknown): Methods => {
    if (isPlain(value) && typeof value.ok === "boolean") return value.ok ? ok(value.value) : error(value.error);
    return refuse("a Result", value);
  };
  return [ok, error, from, is] as unknown[];
}

// Each export is picked out in a pure call, so that a bundler can drop the ones that go unused.
const defined = /* @__PURE__ */ defineResult();

/**
 * Makes a Result that holds a value.
 *
 * @example
 * ok(2).mapValue((n) => n * 2); // ok(4)
 */
export const ok = /* @__PURE__ */ (() => defined[0])() as {
  (): Result<void, never>;
  <T>(value: T): Result<T, never>;
};

/**
 * Makes a Result that holds an error, which can be of any type.
 *
 * @example
 * error("late").orElse(0); // 0
 */
export const error = /* @__PURE__ */ (() => defined[1])() as <const E extends Literal>(error: E) => Result<never, E>;

/** Gives a Result as it is, revives its plain shape, and throws a `TypeError` for anything else. */
export const asResult = /* @__PURE__ */ (() => defined[2])() as {
  <R extends PlainResult>(plain: R): Result<ValueOf<R>, ErrorOf<R>>;
  <T, E = Error>(plain: PlainResult<T, E>): Result<T, E>;
  (value: unknown): Result<unknown, unknown>;
};

/** Tells whether a value is a Result made by any copy of mon. A plain shape is not. */
export const isResult = /* @__PURE__ */ (() => defined[3])() as (value: unknown) => value is Result<unknown, unknown>;
