import { isThenable, type Result } from "@mon/core";
import {
  type AnyResult,
  type ErrorFrom,
  type ExecuteOptions,
  failure,
  Scope,
  type StepContext,
  type ValueFrom,
} from "@mon/core/async";
import type { NextOrLater } from "../async-try.js";
import { checkItemArguments, type EachOptions, type ItemCallback, type ItemSource, tasksOf } from "./items.js";
import { Pool } from "./pool.js";
import { Source } from "./source.js";

/** The options of `stream`. */
export interface StreamOptions extends EachOptions, ExecuteOptions {}

/** One reading of a stream: a pool that is let ahead of its reader by `concurrency` items, and the Results that wait for the reader. */
class Reading {
  readonly #concurrency: number;
  readonly #pool: Pool;
  readonly #source: Source;
  readonly #unread = new Map<number, AnyResult>();
  /** Resolves when no work is left, and the source is closed. */
  readonly #finished: Promise<void>;
  #isFinished = false;
  /** How many Results the reader has been given. */
  #given = 0;
  /** How many more items may be taken. */
  #room: number;
  /** The workers that wait for room. */
  readonly #waiting: (() => void)[] = [];
  #wakeReader: (() => void) | undefined;

  constructor(given: unknown, f: ItemCallback, { concurrency, signal, onCleanupError }: StreamOptions) {
    this.#concurrency = concurrency;
    this.#room = concurrency;
    this.#pool = new Pool(signal, { onCleanupError });
    this.#source = new Source("stream", this.#pool.scope, { onCleanupError });
    this.#pool.scope.addEventListener("abort", () => this.#wakeWorkers());
    this.#finished = this.#work(given, f);
  }

  async #work(given: unknown, f: ItemCallback): Promise<void> {
    const next = tasksOf("stream", this.#source, f, (result, index) => {
      this.#unread.set(index, result);
      if (index === this.#given) this.#wakeReader?.();
    });
    const takeNext = () => {
      const task = this.#pool.scope.aborted ? undefined : next();
      return isThenable(task) ? task.then((later) => later ?? this.#wakeWorkers()) : (task ?? this.#wakeWorkers());
    };
    await this.#source.open(given);
    await this.#pool.run(() => this.#whenThereIsRoom()?.then(takeNext) ?? takeNext(), this.#concurrency);
    await this.#source.close();
    this.#isFinished = true;
    this.#wakeReader?.();
  }

  /** Takes room for one item. It gives a promise only if that means waiting. */
  #whenThereIsRoom(): Promise<void> | undefined {
    if (this.#room === 0) return new Promise((resolve) => this.#waiting.push(resolve));
    this.#room--;
    return undefined;
  }

  #makeRoom(): void {
    const worker = this.#waiting.pop();
    if (worker) worker();
    else this.#room++;
  }

  /** Lets every worker find out that there is nothing more to take. */
  #wakeWorkers(): undefined {
    this.#room = Infinity;
    for (const worker of this.#waiting.splice(0)) worker();
  }

  /** Gives the Results in the source's order, and then the error of an abort or of the source. */
  async *results(): AsyncGenerator<AnyResult, void> {
    const { scope } = this.#pool;
    try {
      while (!scope.aborted) {
        const result = this.#unread.get(this.#given);
        if (result) {
          this.#unread.delete(this.#given++);
          yield result;
          this.#makeRoom();
        } else if (this.#isFinished) {
          break;
        } else {
          await new Promise<void>((resolve) => (this.#wakeReader = resolve));
        }
      }
      await this.#finished;
      const last = scope.aborted ? failure(scope.aborted) : this.#source.failure;
      scope.close();
      if (last) yield last;
    } finally {
      scope.close();
    }
  }

  /** Aborts the work that is running, and waits for it. */
  stop(): Promise<void> {
    if (!this.#isFinished) this.#pool.scope.abort();
    return this.#finished;
  }
}

// It is written by hand, as a generator's `return` would wait behind a pending `next`, and so could not abort the work.
function iterate(start: () => Reading): AsyncIterableIterator<AnyResult> {
  let reading: Reading | undefined;
  let results: AsyncGenerator<AnyResult, void> | undefined;
  let isClosed = false;
  return {
    next() {
      if (!results && !isClosed) {
        reading = start();
        results = reading.results();
      }
      return results ? results.next() : Promise.resolve({ done: true, value: undefined });
    },
    async return() {
      isClosed = true;
      await reading?.stop();
      await results?.return();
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
