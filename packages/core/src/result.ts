import { isThenable, requireSync, toError } from "./capture.js";
import { type Callback, checkFunction, type Erased, passes, refuseAsFunction } from "./check.js";
import { describe, refuse } from "./describe.js";
import { ErrorResultError, UnexpectedErrorResultError } from "./errors.js";
import { isPlain } from "./kind.js";
import { isErrorClass, type Matcher, matches } from "./matcher.js";
import { maybe } from "./maybe.js";
import type { ErrorOf, Literal, LiteralHint, PlainResult, Result, ResultMethods, ValueOf } from "./result-types.js";

/** Reads the arguments `(matcher?, f)`: gives the callback if it is to get this error. */
function handlerFor(operation: string, error: unknown, matcher: Matcher<unknown>, f?: Callback): Callback | undefined {
  // With one argument, that is the callback.
  if (!f) return checkFunction(operation, matcher as Callback);
  return passes(operation, matches(matcher, error, operation), "use AsyncResult") ? checkFunction(operation, f) : undefined;
}

/** The `next` of an iterator that is its own last step. */
function itself(this: unknown) {
  return this;
}

// The classes are made in a function because a bundler cannot drop a top-level class that has a computed key. Each has every
// method of its own, so that no step has to ask which variant it is on.
function defineResult() {
  const brand = Symbol.for("mon.result");

  class Ok implements Erased<ResultMethods> {
    // Declared fields are only assigned. Real ones would be defined first, which slows every step.
    declare readonly ok: true;
    declare readonly value: unknown;

    constructor(value: unknown) {
      this.ok = true;
      this.value = value;
    }
    [brand]() {}
    isOkay() {
      return true;
    }
    isError() {
      return false;
    }
    // V8 inlines only so much into one chain, so the steps that are chained most make their own tests, and leave every failure to
    // another function. Through `checkFunction` and `requireSync`, five steps take about 60% longer.
    map(f: Callback): Ok | Err {
      try {
        const value = f(this.value);
        return isThenable(value) ? refusePromiseInMap(value) : new Ok(value);
      } catch (thrown) {
        return failedMap(f, thrown);
      }
    }
    mapValue(f: Callback) {
      if (typeof f !== "function") refuseAsFunction("Result.mapValue", f);
      return new Ok(f(this.value));
    }
    mapError() {
      return this;
    }
    flatMap(f: Callback) {
      if (typeof f !== "function") refuseAsFunction("Result.flatMap", f);
      return requireResult(f(this.value), "Result.flatMap");
    }
    andThen(f: Callback) {
      const next = checkFunction("Result.andThen", f)(this.value);
      // Any function can be called with no argument.
      return typeof next === "function" ? capture("Result.andThen", next as Callback) : requireResult(next, "Result.andThen");
    }
    thenWith(f: Callback) {
      const operation = "Result.thenWith";
      const outcome = capture(operation, () => {
        const effect = requireSync(checkFunction(operation, f)(this.value), "AsyncResult", operation);
        if (typeof effect !== "function") refuse("the callback to return a function", effect, operation);
        // Any function can be called with no argument.
        return (effect as Callback)();
      });
      return outcome.ok ? this : outcome;
    }
    filter(predicate: Callback, makeError: Callback) {
      if (passes("Result.filter", checkFunction("Result.filter", predicate)(this.value), "use AsyncResult")) return this;
      return new Err(checkFunction("Result.filter", makeError)(this.value));
    }
    recover() {
      return this;
    }
    peek(f: Callback) {
      checkFunction("Result.peek", f)(this.value);
      return this;
    }
    onSuccess(f: Callback) {
      return this.peek(f);
    }
    onError() {
      return this;
    }
    onErrorThrow() {
      return this;
    }
    maybe(predicate: Callback) {
      const holds = passes("Result.maybe", checkFunction("Result.maybe", predicate)(this.value), "use AsyncResult");
      return new Ok(maybe(holds ? this.value : undefined));
    }
    reduce(other: unknown, op: Callback) {
      const second = requireResult(other, "Result.reduce");
      if (!second.ok) return second;
      return capture("Result.reduce", () => checkFunction("Result.reduce", op)(this.value, second.value));
    }
    match(onOk: Callback) {
      return checkFunction("Result.match", onOk)(this.value);
    }
    fold(_onError: Callback, onOk: Callback) {
      return checkFunction("Result.fold", onOk)(this.value);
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
    orElseThrowUnchecked() {
      return this.value;
    }
    // One object is both the iterator and its last step, which makes `yield*` much cheaper than a generator would.
    [Symbol.iterator]() {
      return { done: true, value: this.value, next: itself };
    }
  }

  class Err implements Erased<ResultMethods> {
    declare readonly ok: false;
    declare readonly error: unknown;

    constructor(error: unknown) {
      this.ok = false;
      this.error = error;
    }
    [brand]() {}
    isOkay() {
      return false;
    }
    isError() {
      return true;
    }
    map() {
      return this;
    }
    mapValue() {
      return this;
    }
    mapError(f: Callback) {
      return new Err(checkFunction("Result.mapError", f)(this.error));
    }
    flatMap() {
      return this;
    }
    andThen() {
      return this;
    }
    thenWith() {
      return this;
    }
    filter() {
      return this;
    }
    recover(matcher: Matcher<unknown>, f?: Callback) {
      const handler = handlerFor("Result.recover", this.error, matcher, f);
      return handler ? requireResult(handler(this.error), "Result.recover") : this;
    }
    peek() {
      return this;
    }
    onSuccess() {
      return this;
    }
    onError(matcher: Matcher<unknown>, f?: Callback) {
      handlerFor("Result.onError", this.error, matcher, f)?.(this.error);
      return this;
    }
    onErrorThrow(matcher: Matcher<unknown>, makeError?: Callback) {
      const handler = handlerFor("Result.onErrorThrow", this.error, matcher, makeError);
      if (handler) throw handler(this.error);
      return this;
    }
    maybe() {
      return this;
    }
    reduce() {
      return this;
    }
    match(_onOk: Callback, onError: Callback) {
      return checkFunction("Result.match", onError)(this.error);
    }
    fold(onError: Callback) {
      return checkFunction("Result.fold", onError)(this.error);
    }
    orElse(fallback: unknown) {
      return fallback;
    }
    orElseGet(f: Callback) {
      return checkFunction("Result.orElseGet", f)(this.error);
    }
    orElseThrow(how?: Exclude<Matcher<unknown>, string>): never {
      const cause = this.error;
      if (!how) throw new ErrorResultError(describe(cause), { cause });
      if (!isErrorClass(how)) throw checkFunction("Result.orElseThrow", how)(cause);
      throw matches(how, cause) ? cause : new UnexpectedErrorResultError(describe(cause), { cause });
    }
    orElseThrowUnchecked() {
      return this.orElseThrow();
    }
    // It ends after one element, as Jest and Vitest compare iterables by reading them to the end.
    [Symbol.iterator]() {
      return [this].values();
    }
  }

  function refusePromiseInMap(promise: unknown): never {
    return refuse("a sync value (use AsyncResult)", promise, "Result.map");
  }

  /** Gives the Result of a throw in `map`. If `f` is no function, the runtime's words for that are replaced by mon's. */
  function failedMap(f: Callback, thrown: unknown): Err {
    try {
      checkFunction("Result.map", f);
    } catch (refusal) {
      thrown = refusal;
    }
    return new Err(toError(thrown));
  }

  /** Makes a Result of what `action` returns or throws. */
  function capture(operation: string, action: () => unknown): Ok | Err {
    try {
      return new Ok(requireSync(action(), "AsyncResult", operation));
    } catch (thrown) {
      return new Err(toError(thrown));
    }
  }

  // Reading the brand is safe on every value but an absent one.
  const isResult = (value: unknown): value is Ok | Err => (value as Ok | undefined)?.[brand] !== undefined;

  const requireResult = (value: unknown, operation?: string): Ok | Err => (isResult(value) ? value : revive(value, operation));

  // The rare case is a function of its own, as V8 inlines only so much into one chain.
  function revive(value: unknown, operation?: string): Ok | Err {
    if (isPlain(value) && typeof value.ok === "boolean") return value.ok ? new Ok(value.value) : new Err(value.error);
    return refuse(isThenable(value) ? "a Result (use AsyncResult)" : "a Result", value, operation);
  }

  return {
    ok: (value?: unknown): unknown => new Ok(value),
    error: (error: unknown): unknown => new Err(error),
    isResult: isResult as (value: unknown) => boolean,
    requireResult: requireResult as (value: unknown, operation?: string) => unknown,
  };
}

// Each export is picked out in a pure call, so that a bundler can drop the ones that go unused. The casts restore the types that
// the classes erase.
const defined = /* @__PURE__ */ defineResult();

/**
 * Makes a Result that holds a value.
 *
 * @example
 * ok(2).mapValue((n) => n * 2); // ok(4)
 */
export const ok = /* @__PURE__ */ (() => defined.ok)() as {
  (): Result<void, never>;
  <T>(value: T): Result<T, never>;
};

/**
 * Makes a Result that holds an error, which can be of any type.
 *
 * @example
 * error("late").orElse(0); // 0
 */
export const error = /* @__PURE__ */ (() => defined.error)() as <const E extends Literal>(
  error: E | LiteralHint,
) => Result<never, E>;

/** Tells whether a value is a Result made by any copy of mon. A plain shape is not. */
export const isResult = /* @__PURE__ */ (() => defined.isResult)() as (value: unknown) => value is Result<unknown, unknown>;

/** Gives a Result as it is, revives its plain shape, and for anything else throws a `TypeError` that names the operation. */
export const requireResult = /* @__PURE__ */ (() => defined.requireResult)() as (
  value: unknown,
  operation?: string,
) => Result<unknown, unknown>;

/** Gives a Result as it is, revives its plain shape, and throws a `TypeError` for anything else. */
export function asResult<R extends PlainResult>(plain: R): Result<ValueOf<R>, ErrorOf<R>>;
export function asResult<T, E = Error>(plain: PlainResult<T, E>): Result<T, E>;
export function asResult(value: unknown): Result<unknown, unknown>;
export function asResult(value: unknown): unknown {
  return requireResult(value);
}
