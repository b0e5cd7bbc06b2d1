export { AsyncTry } from "./async-try.js";
export type { ConcurrencyOptions } from "./together.js";
export { Try, type TryResult } from "./try.js";
export { ErrorResultError, NoSuchElementError, ThrownValueError, UnexpectedErrorResultError } from "@mon/core";
export type { Err, Just, Matcher, Maybe, Nothing, Ok, PlainResult, Result, Tagged } from "@mon/core";
export { TimeoutError } from "@mon/core/async";
export type { Executable, ExecuteOptions, RetryOptions, Signal, StepContext } from "@mon/core/async";
