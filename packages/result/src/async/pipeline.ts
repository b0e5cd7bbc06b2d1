import { asResult, isErrorClass, isResult, isThenable, type Matcher } from "@mon/core";
import type { Callback, Outcome, Step } from "./steps.js";
import * as steps from "./steps.js";

type State = "pending" | "fulfilled" | "rejected";

// The class is inside a function because its computed keys would stop a bundler from dropping it.
function definePipeline() {
  const resolved = Promise.resolve();

  // Steps that are written in one go run in one loop, with no promise between them. A step added in a later turn may belong to
  // another request or transaction, so it waits on a promise of its own, which keeps its AsyncLocalStorage context.
  let turn = 0;
  let ending = false;
  const endTurn = () => {
    turn++;
    ending = false;
  };
  const currentTurn = () => {
    if (!ending) {
      ending = true;
      void resolved.then(endTurn);
    }
    return turn;
  };

  class AsyncResult {
    #state: State = "pending";
    /** The Result once fulfilled, and the reason once rejected; the casts below follow `#state`. */
    #outcome: unknown;
    #turn = -1;
    /** What makes this one of the Result before it. Both are let go once they have run. */
    #step: Step | undefined;
    #callback: Callback | undefined;
    /** The step that was written straight after this one. */
    #next: AsyncResult | undefined;
    /** Made only when someone waits. */
    #promise: Promise<Outcome> | undefined;
    #wake: (() => void) | undefined;

    /** Starts from what `begin` returns: a Result, or a promise of one. */
    static start(begin: () => unknown): AsyncResult {
      const first = new AsyncResult();
      try {
        first.#settle("fulfilled", begin());
      } catch (reason) {
        first.#settle("rejected", reason);
      }
      if (first.#state === "pending") first.#turn = currentTurn();
      return first;
    }

    /** Starts from a promise of any value, which the two callbacks turn into a Result. */
    static await(source: unknown, onValue: (value: unknown) => Outcome, onReason: (reason: unknown) => Outcome): AsyncResult {
      const first = new AsyncResult();
      first.#turn = currentTurn();
      void Promise.resolve(source).then(
        (value) => first.#settle("fulfilled", onValue(value)),
        (reason) => first.#settle("fulfilled", onReason(reason)),
      );
      return first;
    }

    /** Is `Promise.resolve` without the two turns that it spends on adopting an AsyncResult. */
    static promise(source: unknown): Promise<unknown> {
      return source instanceof AsyncResult ? source.#toPromise() : Promise.resolve(source);
    }

    #toPromise(): Promise<Outcome> {
      return (this.#promise ??= new Promise((resolve, reject) => {
        const wake = () => (this.#state === "fulfilled" ? resolve(this.#outcome as Outcome) : reject(this.#outcome));
        if (this.#state === "pending") this.#wake = wake;
        else wake();
      }));
    }

    #add(step: Step, callback: Callback): AsyncResult {
      const next = new AsyncResult();
      next.#step = step;
      next.#callback = callback;
      if (this.#state === "pending" && this.#turn === turn && !this.#next) this.#next = next;
      else next.#follow(this);
      next.#turn = currentTurn();
      return next;
    }

    #addOnError(step: Step, matcher: Matcher<unknown>, f?: Callback): AsyncResult {
      // With one argument, that is the callback.
      return f ? this.#add(steps.onMatch(matcher, step), f) : this.#add(step, matcher as Callback);
    }

    #follow(source: unknown): void {
      void AsyncResult.promise(source).then(
        (value) => this.#settle("fulfilled", value),
        (reason) => this.#settle("rejected", reason),
      );
    }

    /** Settles this and then the steps after it, in a loop, until one of them returns a promise. */
    #settle(state: State, outcome: unknown): void {
      // eslint-disable-next-line @typescript-eslint/no-this-alias -- the loop walks a list that starts here
      for (let current: AsyncResult | undefined = this; current;) {
        const step = current.#step;
        const callback = current.#callback as Callback;
        current.#step = current.#callback = undefined;
        if (state === "fulfilled") {
          try {
            if (step) outcome = step(outcome as Outcome, callback);
            if (!isResult(outcome)) {
              if (isThenable(outcome)) return current.#follow(outcome);
              outcome = asResult(outcome);
            }
          } catch (reason) {
            state = "rejected";
            outcome = reason;
          }
        }
        const next: AsyncResult | undefined = current.#next;
        current.#state = state;
        current.#outcome = outcome;
        current.#wake?.();
        current.#next = current.#wake = undefined;
        // A rejection that reaches the end gets a promise, so that the runtime reports it if nobody awaits it.
        if (state === "rejected" && !next) void current.#toPromise();
        current = next;
      }
    }

    then(onResult?: ((result: Outcome) => unknown) | null, onRejected?: Callback | null): Promise<unknown> {
      if (this.#state !== "fulfilled" || typeof onResult !== "function") return this.#toPromise().then(onResult, onRejected);
      return resolved.then(() => onResult(this.#outcome as Outcome));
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
      return this.#addOnError(steps.recover, matcher, f);
    }
    peek(f: Callback) {
      return this.#add(steps.peek, f);
    }
    onSuccess(f: Callback) {
      return this.peek(f);
    }
    onError(matcher: Matcher<unknown>, f?: Callback) {
      return this.#addOnError(steps.onError, matcher, f);
    }
    finally(f: Callback) {
      return AsyncResult.start(() => this.#toPromise().finally(f));
    }
    match(onOk: Callback, onError: Callback) {
      return this.then((result) => result.match(onOk, onError));
    }
    fold(onError: Callback, onOk: Callback) {
      return this.match(onOk, onError);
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
        throw await how(error);
      });
    }
    async *[Symbol.asyncIterator]() {
      const result = await this.#toPromise();
      return result.ok ? result.value : ((yield result) as never);
    }
    get [Symbol.toStringTag]() {
      return "AsyncResult";
    }
    [Symbol.for("nodejs.util.inspect.custom")](_depth: number, options: unknown, inspect: (...args: unknown[]) => string) {
      if (this.#state === "pending") return "AsyncResult { <pending> }";
      return `AsyncResult { ${this.#state === "rejected" ? "<rejected> " : ""}${inspect(this.#outcome, options)} }`;
    }
  }
  return AsyncResult as Pipeline;
}

/** The ways into the class behind every AsyncResult. */
interface Pipeline {
  start(begin: () => unknown): unknown;
  await(source: unknown, onValue: (value: unknown) => Outcome, onReason: (reason: unknown) => Outcome): unknown;
  promise(source: unknown): Promise<unknown>;
}

export const pipeline = /* @__PURE__ */ definePipeline();
