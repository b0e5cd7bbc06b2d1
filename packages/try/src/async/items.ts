import { checkFunction } from "@mon/core";
import { checkCount, checkOptions, type StepContext } from "@mon/core/async";
import { checkIterable } from "./source.js";

/** An iterable or an async iterable. A Result, a Maybe, an AsyncResult or a recipe is none, though it has an iterator. */
export type Items<Item> = (Iterable<Item> | AsyncIterable<Item>) & {
  readonly orElseThrow?: never;
  readonly flatMapTry?: never;
  readonly execute?: never;
};

/** What `each` and `stream` read. Only a function, or a collection such as an array, can be read more than once. */
export type ItemSource<Item> = Items<Item> | ((context: StepContext) => Items<Item> | PromiseLike<Items<Item>>);

/** The options of `each`. */
export interface EachOptions {
  /** The most items that are worked on at once. */
  readonly concurrency: number;
}

/** The callback of `each` or `stream`, with its types erased. */
export type ItemCallback = (item: unknown, index: number, context: unknown) => unknown;

/** Checks the arguments of `each` or `stream`. */
export function checkItemArguments(operation: string, source: unknown, f: unknown, options: EachOptions | undefined): void {
  if (typeof source !== "function") checkIterable(operation, source);
  checkFunction(operation, f);
  if (options !== undefined) checkOptions(operation, options);
  checkCount(`${operation}: concurrency`, options?.concurrency);
}
