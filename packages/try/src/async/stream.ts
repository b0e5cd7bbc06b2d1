import { atItem, type Result } from "@mon/core";
import {
  type AnyResult,
  type ErrorFrom,
  type ExecuteOptions,
  failure,
  Scope,
  type StepContext,
  type ValueFrom,
  whenAborted,
} from "@mon/core/async";
import type { NextOrLater } from "../async-try.js";
import { checkItemArguments, type EachOptions, type ItemCallback, type ItemSource } from "./items.js";
import { Pool, type Work } from "./pool.js";
import { Source } from "./source.js";

/** The options of `stream`. */
export interface StreamOptions extends EachOptions, ExecuteOptions {}

type Read = IteratorResult<AnyResult, undefined>;
type Taken = ReturnType<Work["take"]>;

/**
 * One reading of a stream: a pool that is let ahead of its reader by `concurrency` items, and the Results that wait for the reader.
 * It is written by hand, as a generator's `return` would wait behind a pending `next`, and so could not abort the work.
 */
class Reading {
  readonly #pool: Pool;
  readonly #source: Source;
  /** The Results from the reader's next one on, with gaps for those that are not there yet. */
  readonly #unread: (AnyResult | undefined)[] = [];
  /** The calls of `next` that wait for an answer. */
  readonly #readers: ((read: Read) => void)[] = [];
  /** The workers that wait for room. */
  readonly #workers: ((task: Taken) => void)[] = [];
  /** Resolves when no work is left, and the source is closed. */
  readonly #finished: Promise<void>;
  #isFinished = false;
  /** How many more items may be taken. */
  #room: number;
  /** How many Results the reader has been given. */
  #given = 0;
  #sourceFailure: AnyResult | undefined;
  /** The reader has left, or has had all that there is. */
  #isOver = false;

  constructor(given: unknown, f: ItemCallback, { concurrency, signal, onCleanupError }: StreamOptions) {
    // The first read makes room for one.
    this.#room = concurrency - 1;
    this.#pool = new Pool(signal, { onCleanupError });
    this.#source = new Source("stream", this.#pool.scope, { onCleanupError }, (failure) => {
      this.#sourceFailure = failure;
      this.#releaseWorkers();
    });
    whenAborted(this.#pool.scope, () => this.#releaseWorkers());
    this.#finished = this.#work(given, f, concurrency);
  }

  async #work(given: unknown, f: ItemCallback, concurrency: number): Promise<void> {
    const work: Work = {
      take: () => this.#take(),
      start: (item, index, context) => f(item, index, context),
      nameOf: (index) => atItem("stream", index),
      end: (result, index) => {
        this.#unread[index - this.#given] = result;
        this.#answerReaders();
      },
    };
    await this.#source.open(given);
    await this.#pool.run(work, concurrency);
    await this.#source.close();
    this.#isFinished = true;
    this.#answerReaders();
  }

  #take(): Taken {
    if (this.#room === 0) return new Promise((resolve) => this.#workers.push(resolve));
    this.#room--;
    return this.#source.take();
  }

  #makeRoom(): void {
    const worker = this.#workers.pop();
    if (worker) worker(this.#source.take());
    else this.#room++;
  }

  /** Lets every worker find out that there is nothing more to take. */
  #releaseWorkers(): void {
    this.#room = Infinity;
    for (const worker of this.#workers.splice(0)) worker(undefined);
  }

  /** Gives what the reader is to get next, if that is known: the Results in order, and then the error of an abort or of the source. */
  #read(): Read | undefined {
    if (this.#isOver) return { done: true, value: undefined };
    const { scope } = this.#pool;
    const result = scope.aborted ? undefined : this.#unread[0];
    if (result) {
      this.#unread.shift();
      this.#given++;
      return { done: false, value: result };
    }
    if (!this.#isFinished) return undefined;
    const last = scope.aborted ? failure(scope.aborted) : this.#sourceFailure;
    this.#end();
    return last ? { done: false, value: last } : { done: true, value: undefined };
  }

  #answerReaders(): void {
    while (this.#readers.length > 0) {
      const read = this.#read();
      if (!read) return;
      this.#readers.shift()?.(read);
    }
  }

  #end(): void {
    this.#isOver = true;
    this.#pool.scope.close();
  }

  next(): Promise<Read> {
    this.#makeRoom();
    const read = this.#readers.length > 0 ? undefined : this.#read();
    return read ? Promise.resolve(read) : new Promise((resolve) => this.#readers.push(resolve));
  }

  /** Aborts the work that is running, and waits for it. */
  stop(): Promise<void> {
    this.#pool.scope.abort();
    this.#end();
    return this.#finished;
  }
}

/** Makes an iterator that starts its reading at the first `next`. */
function iterate(start: () => Reading): AsyncIterableIterator<AnyResult> {
  let reading: Reading | undefined;
  let isClosed = false;
  return {
    next: () => (isClosed ? Promise.resolve({ done: true, value: undefined }) : (reading ??= start()).next()),
    async return() {
      isClosed = true;
      await reading?.stop();
      return { done: true, value: undefined };
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}

/**
 * Works on the items of a source and gives every Result, in the source's order. It starts at the first read, and is never more than
 * `concurrency` items ahead of its reader. A source that fails, or an abort, gives one last error.
 *
 * @example
 * for await (const result of stream(urls, download, { concurrency: 8 })) result.onError(console.error);
 */
export function stream<Item, N extends NextOrLater>(
  source: ItemSource<Item>,
  f: (item: Item, index: number, context: StepContext) => N,
  options: StreamOptions,
): AsyncIterable<Result<ValueFrom<N>, ErrorFrom<N> | Error>>;
export function stream(source: unknown, f: (...args: never) => unknown, options: StreamOptions): AsyncIterable<unknown> {
  checkItemArguments("stream", source, f, options);
  // This refuses a signal that is none at the call, and not at the first read.
  new Scope(options.signal).close();
  const copied = { ...options };
  // It is called with what the signature above promises.
  return { [Symbol.asyncIterator]: () => iterate(() => new Reading(source, f as ItemCallback, copied)) };
}
