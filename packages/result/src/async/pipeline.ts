import { type Callback, checkFunction, isErrorClass, isResult, type Matcher } from "@mon/core";
import type { Eventually, Outcome, Step } from "./steps.js";
import * as steps from "./steps.js";

type Inspect = (value: unknown, options?: unknown) => string;

/** The ways into the class behind every AsyncResult. */
export interface Pipeline<Made> {
  /** Starts from what `begin` returns. If it throws, the AsyncResult rejects. */
  start(begin: () => Eventually): Made;
  /** Starts from a promise of any value, which one of the two callbacks turns into a Result. */
  await(source: unknown, onValue: (value: unknown) => Eventually, onReason: (reason: unknown) => Eventually): Made;
  /** Is `Promise.resolve` without the two turns that it spends on adopting an AsyncResult. */
  promise(source: unknown): Promise<unknown>;
}

// The class is inside a function because its computed keys would stop a bundler from dropping it.
function definePipeline() {
  class AsyncResult {
    #promise!: Promise<Outcome>;
    /** Kept for `console.log`, which cannot wait. */
    #result: Outcome | undefined;

    static start(begin: () => Eventually): AsyncResult {
      const first = new AsyncResult();
      try {
        first.#promise = Promise.resolve(first.#note(begin()));
      } catch (reason) {
        first.#promise = Promise.reject(reason);
      }
      return first;
    }

    static await(source: unknown, onValue: (value: unknown) => Eventually, onReason: (reason: unknown) => Eventually) {
      const first = new AsyncResult();
      first.#promise = Promise.resolve(source).then(
        (value) => first.#note(onValue(value)),
        (reason) => first.#note(onReason(reason)),
      );
      return first;
    }

    static promise(source: unknown): Promise<unknown> {
      return source instanceof AsyncResult ? source.#promise : Promise.resolve(source);
    }

    #note(outcome: Eventually): Eventually {
      return isResult(outcome) ? (this.#result = outcome) : outcome.then((result) => (this.#result = result));
    }

    // Each step has a `then` of its own, as that is what runs it in the async context in which it was added. Steps that shared a
    // loop would be faster, but one transaction's step could then run in another's.
    #add(step: Step, f: Callback): AsyncResult {
      const next = new AsyncResult();
      next.#promise = this.#promise.then((result) => next.#note(step(result, f)));
      return next;
    }

    #addOnError(operation: string, step: Step, matcher: Matcher<unknown>, f?: Callback): AsyncResult {
      // With one argument, that is the callback.
      return f ? this.#add(steps.onMatch(operation, matcher, step), f) : this.#add(step, matcher as Callback);
    }

    then(onResult?: ((result: Outcome) => unknown) | null, onRejected?: Callback | null): Promise<unknown> {
      return this.#promise.then(onResult, onRejected);
    }
    map(f: Callback) {
      return this.#add(steps.map, f);
    }
    mapValue(f: Callback) {
      return this.#add(steps.mapValue, f);
    }
    mapError(f: Callback) {
      return this.#add(steps.mapError, f);
    }
    flatMap(f: Callback) {
      return this.#add(steps.flatMap, f);
    }
    andThen(f: Callback) {
      return this.#add(steps.andThen, f);
    }
    thenWith(f: Callback) {
      return this.#add(steps.thenWith, f);
    }
    filter(predicate: Callback, makeError: Callback) {
      return this.#add(steps.filter(makeError), predicate);
    }
    recover(matcher: Matcher<unknown>, f?: Callback) {
      return this.#addOnError("AsyncResult.recover", steps.recover, matcher, f);
    }
    peek(f: Callback) {
      return this.#add(steps.peek, f);
    }
    onSuccess(f: Callback) {
      return this.peek(f);
    }
    onError(matcher: Matcher<unknown>, f?: Callback) {
      return this.#addOnError("AsyncResult.onError", steps.onError, matcher, f);
    }
    finally(f?: Callback) {
      return AsyncResult.start(() => this.#promise.finally(f && (() => steps.cleanUp(f))));
    }
    match(onOk: Callback, onError: Callback) {
      return this.then((result) => result.match(onOk, onError));
    }
    fold(onError: Callback, onOk: Callback) {
      return this.then((result) => result.fold(onError, onOk));
    }
    orElse(fallback: unknown) {
      return this.then((result) => result.orElse(fallback));
    }
    orElseGet(f: Callback) {
      return this.then((result) => result.orElseGet(f));
    }
    orElseThrow(how?: Exclude<Matcher<unknown>, string>) {
      if (!how || isErrorClass(how)) return this.then((result) => result.orElseThrow(how));
      return this.orElseGet(async (error) => {
        throw await checkFunction("AsyncResult.orElseThrow", how)(error);
      });
    }
    async *[Symbol.asyncIterator]() {
      const result = await this.#promise;
      // Whoever reads an error closes the generator, so that `yield` gives nothing.
      return result.ok ? result.value : ((yield result) as never);
    }
    get [Symbol.toStringTag]() {
      return "AsyncResult";
    }
    [Symbol.for("nodejs.util.inspect.custom")](_depth: number, options: unknown, inspect: Inspect) {
      if (this.#result) return `AsyncResult { ${inspect(this.#result, options)} }`;
      // Only the runtime can see a rejection without handling it.
      const promise = inspect(this.#promise, options);
      return promise.includes("<rejected>") ? promise.replace("Promise", "AsyncResult") : "AsyncResult { <pending> }";
    }
  }
  // `async-result.ts` checks these keys against the interface.
  return AsyncResult as Pipeline<Record<keyof AsyncResult & string, unknown>>;
}

/** Makes AsyncResults, with their types erased. */
export const pipeline = /* @__PURE__ */ definePipeline();
