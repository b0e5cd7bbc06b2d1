import { isMaybe, isResult, isThenable, refuse } from "@mon/core";
import {
  type AnyResult,
  type ExecuteOptions,
  failure,
  recipeKind,
  reportCleanup,
  type Scope,
  settlesAtOnce,
  withSignal,
} from "@mon/core/async";
import type { Task } from "./pool.js";

type AnyIterator = Iterator<unknown> | AsyncIterator<unknown>;
type Iterables = Partial<Iterable<unknown> & AsyncIterable<unknown>>;

const startedKey = /* @__PURE__ */ Symbol.for("mon.try.sources");

const hasMethod = (value: unknown, name: string) => typeof Reflect.get(Object(value), name) === "function";
const isNodeStream = (source: unknown) => hasMethod(source, "pipe") && hasMethod(source, "destroy");
const isWebStream = (source: unknown) => hasMethod(source, "getReader");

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
  #iterable: Iterables | undefined;
  #count = 0;
  #isAsync = false;
  #hasEnded = false;
  /** What the latest `next` of an async source gave. */
  #lastNext: unknown;
  #lastTake: Promise<unknown> = Promise.resolve();

  /** `onEnd` hears when the source ends by itself, and gets its error if it failed. */
  constructor(operation: string, scope: Scope, options: ExecuteOptions | undefined, onEnd: (failure?: AnyResult) => void) {
    this.#onEnd = onEnd;
    this.#operation = operation;
    this.#scope = scope;
    this.#options = options;
  }

  /** Tells whether every item has been taken. Only an array can say so without being asked for one more. */
  get isExhausted(): boolean {
    return this.#hasEnded || (Array.isArray(this.#iterable) && this.#count === this.#iterable.length);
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
    // A stream gives a new iterator each time, which finds nothing once the stream has been read.
    const isOneShot = this.#isAsync && (isGivenDirectly || isNodeStream(iterable) || isWebStream(iterable));
    if (isOneShot) readOnce(this.#operation, iterable);
    // It has one of the two.
    const iterator = makeAsync ? makeAsync.call(iterable) : (iterable as Iterable<unknown>)[Symbol.iterator]();
    if (!hasMethod(iterator, "next")) refuse("the source to give an iterator", iterator, this.#operation);
    // Whatever gave it, an iterator that comes a second time has been used up.
    if (!isOneShot || iterator !== iterable) readOnce(this.#operation, iterator);
    this.#iterable = iterable;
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
      return this.#read(this.#iterator.next());
    } catch (thrown) {
      return this.#fail(thrown);
    }
  }

  async #takeLater(): Promise<Task | undefined> {
    if (!this.#iterator || this.#scope.aborted) return undefined;
    try {
      this.#lastNext = this.#iterator.next();
      return this.#read(await this.#scope.race(this.#lastNext));
    } catch (thrown) {
      return this.#fail(thrown);
    }
  }

  #read(step: unknown): Task | undefined {
    // Read as a step, any other value would be an item, and the source would never end.
    if (typeof step !== "object" || !step || "then" in step)
      refuse("the source's next to give { done, value }", step, this.#operation);
    // Both members are optional, and can be anything.
    const { done, value } = step as { done?: unknown; value?: unknown };
    if (!done) return { item: value, index: this.#count++ };
    this.#hasEnded = true;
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
    if (!iterator) return;
    const closing = this.#return(iterator).catch((thrown: unknown) => reportCleanup(this.#options, thrown));
    if (await settlesAtOnce(this.#lastNext)) await closing;
  }

  async #return(iterator: AnyIterator): Promise<void> {
    // Until its first `next`, the iterator of a Node stream neither destroys the stream nor listens for its error.
    if (isNodeStream(this.#iterable)) this.#lastNext ??= iterator.next();
    await iterator.return?.();
  }
}
