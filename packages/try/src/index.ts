export { AsyncTry, type AsyncTryMethods, type AsyncTryStatics, type ResultsFrom } from "./async-try.js";
export type { ItemOf, UsedError, UsedValue, ValuesFrom } from "./inference.js";
export type { ConcurrencyOptions } from "./together.js";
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
  Tagged,
  Unmatched,
  ValueOf,
} from "@mon/core";
export { TimeoutError } from "@mon/core/async";
export type {
  ErrorFrom,
  Executable,
  ExecuteOptions,
  ResultOf,
  RetryOptions,
  Signal,
  StepContext,
  ValueFrom,
} from "@mon/core/async";
