import {
  type Callback,
  checkFunction,
  type Erased,
  type JustOf,
  passes,
  type PlainMaybe,
  requireMaybe,
  type Sync,
} from "@mon/core";
import { isAbsent, supplied } from "./arguments.js";
import { displayAs } from "./display.js";
import { toArray, type Trail } from "./trail.js";

/**
 * A reusable description of calls on a builder, from a `Start` to a `T`. Nothing runs before `chain`, and what each setter returns
 * is carried on. A value may be given directly or by a supplier, which is called once per `chain`.
 */
export interface FluentChain<in Start, T = Start> {
  /** Adds a call that is always made. It may change the type. */
  map<U>(f: (builder: T) => U): FluentChain<Start, U>;
  /** Adds a call that is made with the value unless that is `null` or `undefined`. */
  applyIfNotNull<V>(
    setter: (builder: T, value: V) => T,
    value: V | null | undefined | (() => V | null | undefined),
  ): FluentChain<Start, T>;
  /** Adds a call that is made with the value in a Maybe, if it has one. */
  applyIfPresent<M extends PlainMaybe>(setter: (builder: T, value: JustOf<M>) => T, maybe: M | (() => M)): FluentChain<Start, T>;
  /** Begins a call that `ifValue(…).is(…)` puts a condition on. A setter that takes the tested value must state its type. */
  apply<V = unknown>(setter: (builder: T, value: V) => T): FluentCall<Start, T, V>;
  /** Makes the calls, in order, on a value or on what a function returns, and returns the outcome of the last. */
  chain(start: Start | (() => Start)): T;
}

/** A call on a builder that waits for the value to test. Its setter accepts a `V`. */
export interface FluentCall<in Start, T, V> {
  /** Names the value to test, directly or by a supplier. */
  ifValue<Tested extends V>(value: Tested | (() => Tested)): FluentTest<Start, T, Tested>;
}

/** A call on a builder that waits for the test of its value. */
export interface FluentTest<in Start, T, out V> {
  /** Completes the call: it is made if `predicate` holds for the value. */
  is<Answer = unknown>(predicate: ((value: V) => Answer) & Sync<Answer, "await it first">): FluentChain<Start, T>;
}

class Calls implements Erased<FluentChain<unknown>> {
  readonly #steps: Trail<Callback>;

  constructor(steps?: Trail<Callback>) {
    this.#steps = steps;
  }

  map(f: Callback): Calls {
    checkFunction("FluentChain.map", f);
    return new FluentChainClass({ earlier: this.#steps, last: f });
  }
  applyIfNotNull(setter: Callback, value: unknown) {
    checkFunction("FluentChain.applyIfNotNull", setter);
    return this.#applyIf(setter, value, (tested) => !isAbsent(tested));
  }
  applyIfPresent(setter: Callback, maybe: unknown) {
    checkFunction("FluentChain.applyIfPresent", setter);
    return this.map((builder) => {
      const found = requireMaybe(supplied(maybe), "FluentChain.applyIfPresent");
      return found.present ? setter(builder, found.value) : builder;
    });
  }
  apply(setter: Callback) {
    checkFunction("FluentChain.apply", setter);
    return { ifValue: (value: unknown) => ({ is: (predicate: Callback) => this.#applyIf(setter, value, predicate) }) };
  }
  chain(start: unknown) {
    let builder = supplied(start);
    for (const step of toArray(this.#steps)) builder = step(builder);
    return builder;
  }
  #applyIf(setter: Callback, value: unknown, predicate: Callback) {
    checkFunction("FluentChain.is", predicate);
    return this.map((builder) => {
      const tested = supplied(value);
      return passes("FluentChain.is", predicate(tested)) ? setter(builder, tested) : builder;
    });
  }
}

const FluentChainClass = /* @__PURE__ */ displayAs("FluentChain", Calls);

/** Starts a description with a call that may change the type. */
function of<Start, T>(first: (start: Start) => T): FluentChain<Start, T>;
function of(first: Callback): unknown {
  return new FluentChainClass().map(checkFunction("FluentChain.of", first));
}

/** Starts a description with a call that keeps the type. */
function ofSingle<T>(first: (builder: T) => T): FluentChain<T, T> {
  return of(first);
}

/**
 * Describes conditional calls on a builder, without breaking the expression up with `if`s.
 *
 * @example
 * FluentChain.ofSingle<string[]>((flags) => [...flags, "--quiet"])
 *   .applyIfNotNull((flags, port) => [...flags, `--port=${port}`], 8080)
 *   .chain([]); // ["--quiet", "--port=8080"]
 */
export const FluentChain = { of, ofSingle };
