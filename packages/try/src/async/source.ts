import { isMaybe, isResult, isThenable, refuse } from "@mon/core";
import { type AnyResult, type ExecuteOptions, failure, recipeKind, reportCleanup, type Scope, withSignal } from "@mon/core/async";
import type { Task } from "./pool.js";

type AnyIterator = Iterator<unknown> | AsyncIterator<unknown>;
type Iterables = Partial<Iterable<unknown> & AsyncIterable<unknown>>;

const startedKey = /* @__PURE__ */ Symbol.for("mon.try.sources");

/** Throws if any copy of mon has begun to read a one-shot source, which would now pass for an empty or a shorter one. */
function readOnce(operation: string, oneShot: object): void {
  // Only this function writes this key.
  const started = ((globalThis as Record<symbol, WeakSet<object> | undefined>)[startedKey] ??= new WeakSet());
  if (started.has(oneShot)) {
    throw new TypeError(`${operation}: the source has been read before. To run it again, pass a function that makes a new one`);
  }
  started.add(oneShot);
}

/** Throws a `TypeError` unless a value is an iterable or an async iterable of items, which mon's own values are not. */
export function checkIterable(operation: string, source: unknown): Iterables {
  // Every value can be asked for these members once it is an object.
  const iterable = Object(source) as Iterables;
  const isIterable = typeof (iterable[Symbol.asyncIterator] ?? iterable[Symbol.iterator]) === "function";
  const isAsyncResult = Object.prototype.toString.call(source) === "[object AsyncResult]";
  if (isIterable && !isAsyncResult && !isResult(source) && !isMaybe(source) && !recipeKind(source)) return iterable;
  return refuse("an iterable, an async iterable or a function that gives one", source, operation);
}

/** One reading of what `each` or `stream` was given. It asks for one item at a time, and stops when its scope aborts. */
export class Source {
  readonly #operation: string;
  readonly #scope: Scope;
  readonly #options: ExecuteOptions | undefined;
  readonly #onEnd: (failure?: AnyResult) => void;
  /** It is kept for as long as it has to be closed. */
  #iterator: AnyIterator | undefined;
  #count = 0;
  #isAsync = false;
  #isNextPending = false;
  #lastTake: Promise<unknown> = Promise.resolve();

  /** `onEnd` hears when the source ends by itself, and gets its error if it failed. */
  constructor(operation: string, scope: Scope, options: ExecuteOptions | undefined, onEnd: (failure?: AnyResult) => void) {
    this.#onEnd = onEnd;
    this.#operation = operation;
    this.#scope = scope;
    this.#options = options;
  }

  /** Starts to read an iterable, or the one that a function gives. It never rejects. */
  async open(given: unknown): Promise<void> {
    if (this.#scope.aborted) return;
    try {
      if (typeof given === "function") await this.#scope.race(this.#openFrom(given as (context: unknown) => unknown));
      else this.#begin(given, true);
    } catch (thrown) {
      this.#fail(thrown);
    }
  }

  async #openFrom(make: (context: unknown) => unknown): Promise<void> {
    const made = make(withSignal({}, this.#scope));
    this.#begin(isThenable(made) ? await made : made, false);
    // The reader has left without this source.
    if (this.#scope.aborted) await this.close();
  }

  #begin(source: unknown, isGivenDirectly: boolean): void {
    const iterable = checkIterable(this.#operation, source);
    const makeAsync = iterable[Symbol.asyncIterator];
    this.#isAsync = !!makeAsync;
    const isOneShot = this.#isAsync && isGivenDirectly;
    if (isOneShot) readOnce(this.#operation, iterable);
    // It has one of the two.
    const iterator = makeAsync ? makeAsync.call(iterable) : (iterable as Iterable<unknown>)[Symbol.iterator]();
    // Whatever gave it, an iterator that comes a second time has been used up.
    if (!isOneShot || iterator !== iterable) readOnce(this.#operation, iterator);
    this.#iterator = iterator;
  }

  /** Gives the next item, or nothing once the source has ended or failed, or the scope is aborted. It never throws or rejects. */
  take(): Task | undefined | Promise<Task | undefined> {
    if (!this.#isAsync) return this.#takeNow();
    const taken = this.#lastTake.then(() => this.#takeLater());
    this.#lastTake = taken;
    return taken;
  }

  #takeNow(): Task | undefined {
    if (!this.#iterator || this.#scope.aborted) return undefined;
    try {
      // The source is a synchronous one.
      return this.#read(this.#iterator.next() as IteratorResult<unknown>);
    } catch (thrown) {
      return this.#fail(thrown);
    }
  }

  async #takeLater(): Promise<Task | undefined> {
    if (!this.#iterator || this.#scope.aborted) return undefined;
    try {
      this.#isNextPending = true;
      const step = await this.#scope.race(this.#iterator.next());
      this.#isNextPending = false;
      return this.#read(step);
    } catch (thrown) {
      return this.#fail(thrown);
    }
  }

  #read(step: IteratorResult<unknown>): Task | undefined {
    if (!step.done) return { item: step.value, index: this.#count++ };
    this.#iterator = undefined;
    this.#onEnd();
    return undefined;
  }

  #fail(thrown: unknown): undefined {
    if (this.#scope.aborted) return;
    this.#iterator = undefined;
    this.#onEnd(failure(thrown));
  }

  /** Calls the `return` of a source that has not ended by itself, and waits for that unless it stands behind a pending `next`. */
  async close(): Promise<void> {
    const iterator = this.#iterator;
    this.#iterator = undefined;
    const closing = (async () => iterator?.return?.())().catch((thrown: unknown) => reportCleanup(this.#options, thrown));
    if (!this.#isNextPending) await closing;
  }
}
