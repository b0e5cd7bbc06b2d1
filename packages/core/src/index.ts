export { isError, isThenable, requireSync, type Sync, toError } from "./capture.js";
export { type Callback, checkFunction, type Erased, passes } from "./check.js";
export { describe, refuse, show } from "./describe.js";
export {
  defineError,
  type ErrorClass,
  ErrorResultError,
  NoSuchElementError,
  type Tagged,
  ThrownValueError,
  UnexpectedErrorResultError,
} from "./errors.js";
export { isPlain } from "./kind.js";
export { type ClassOf, isErrorClass, type Matched, type Matcher, matches, type SyncMatcher, type Unmatched } from "./matcher.js";
export { asMaybe, isMaybe, maybe, requireMaybe } from "./maybe.js";
export type { Just, JustOf, Maybe, MaybeMethods, Nothing, PlainMaybe } from "./maybe-types.js";
export { asResult, error, isResult, ok, requireResult } from "./result.js";
export type { Err, ErrorOf, Literal, LiteralHint, Ok, PlainResult, Result, ResultMethods, ValueOf } from "./result-types.js";
export { atItem, type Collection, itemsOf, type RecordOf, requireIterable, reshape, sameItem } from "./shapes.js";
