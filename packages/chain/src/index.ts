export { ErrorResultError, NoSuchElementError, ThrownValueError, UnexpectedErrorResultError } from "@mon/core";
export type {
  Err,
  ErrorClass,
  ErrorOf,
  Just,
  JustOf,
  Maybe,
  MaybeMethods,
  Nothing,
  Ok,
  PlainMaybe,
  Result,
  ResultMethods,
  Sync,
  Tagged,
  ValueOf,
} from "@mon/core";
export { Chain, type Collector, type Condition, type ElementOf, Guard, type ItemOf, Optional, type Steps } from "./chain.js";
export { ChainConfiguration, type LogWriter } from "./configuration.js";
export type { DeferredChain } from "./deferred.js";
export { type FluentCall, FluentChain, type FluentTest } from "./fluent-chain.js";
export type { Logger, MessageLogger } from "./logger.js";
