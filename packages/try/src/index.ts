export { AsyncTry, type AsyncTryMethods, type AsyncTryStatics, type ResultsFrom } from "./async-try.js";
export type { ItemOf, UsedError, UsedValue, ValuesFrom } from "./inference.js";
export type { ConcurrencyOptions } from "./async/all.js";
export { each } from "./async/each.js";
export type { EachOptions, Items, ItemSource } from "./async/items.js";
export { stream, type StreamOptions } from "./async/stream.js";
export { Try, type TryMethods, type TryResult, type TryStatics } from "./try.js";
export { ErrorResultError, NoSuchElementError, ThrownValueError, UnexpectedErrorResultError } from "@mon/core";
export type {
  ClassOf,
  Collection,
  Err,
  ErrorClass,
  ErrorOf,
  Just,
  JustOf,
  Literal,
  LiteralHint,
  Matched,
  Matcher,
  Maybe,
  MaybeMethods,
  Nothing,
  Ok,
  PlainResult,
  RecordOf,
  Result,
  ResultMethods,
  Sync,
  SyncMatcher,
  Tagged,
  Unmatched,
  ValueOf,
} from "@mon/core";
export { TimeoutError } from "@mon/core/async";
export type {
  ErrorFrom,
  Executable,
  ExecuteOptions,
  RecipeStep,
  ResultOf,
  RetryOptions,
  Signal,
  StepContext,
  StepError,
  StepValue,
  ValueFrom,
  Yieldable,
} from "@mon/core/async";
