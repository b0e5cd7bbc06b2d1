export {
  error,
  ErrorResultError,
  isResult as is,
  NoSuchElementError,
  ok,
  ThrownValueError,
  UnexpectedErrorResultError,
} from "@mon/core";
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
  PlainMaybe,
  PlainResult,
  RecordOf,
  // This package's `Result` hides core's, which a user's declarations can then reach only under another name.
  Result as CoreResult,
  ResultMethods,
  Sync,
  SyncMatcher,
  Tagged,
  Unmatched,
  ValueOf,
} from "@mon/core";
export { AsyncResult, type AsyncResultMethods } from "./async/async-result.js";
export { all, type Errors, type ItemOf, partition, validate, type Values } from "./combine.js";
export { errorOrThrow } from "./error-or-throw.js";
export { type AdoptedError, type AdoptedValue, fn, gen } from "./gen.js";
export { matchError } from "./match-error.js";
export { flatMapMaybe, fromMaybe, invert, toMaybe } from "./maybe.js";
export { of } from "./of.js";
export { parse, SchemaError, type SchemaIssue, type SchemaOutput, type StandardSchema } from "./parse.js";
export { Result } from "./result.js";
export { TaggedError, type TaggedErrorClass } from "./tagged-error.js";
export { from, type Plain, type PlainError, toPlain } from "./to-plain.js";
