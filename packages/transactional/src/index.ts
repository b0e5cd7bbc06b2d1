export { ErrorResultError, NoSuchElementError, ThrownValueError, UnexpectedErrorResultError } from "@mon/core";
export type {
  Err,
  ErrorClass,
  ErrorOf,
  Just,
  JustOf,
  Matched,
  Matcher,
  Maybe,
  Nothing,
  Ok,
  PlainResult,
  Result,
  Tagged,
  Unmatched,
  ValueOf,
} from "@mon/core";
export { TimeoutError } from "@mon/core/async";
export type {
  BoundExecutable,
  Executable,
  ExecuteOptions,
  RecipeStep,
  ResultOf,
  RetryOptions,
  Runnable,
  Signal,
  StepError,
  StepValue,
  Yieldable,
} from "@mon/core/async";
export {
  CommitUnknownError,
  LockBusyError,
  LockLostError,
  PropagationError,
  RolledBackError,
  TransactionClosedError,
} from "./errors.js";
export { KeyedMutex, type LocalLock, Mutex, Semaphore } from "./lock/local.js";
export type { AcquireOptions, Lock, LockContext, LockOptions } from "./lock/lock.js";
export { Locker } from "./lock/locker.js";
export type { Outcome, WaitOptions } from "./outcome.js";
export type { BodyError, BodyValue } from "./body.js";
export type { ErrorIn, NeedsOf, ValueIn } from "./steps.js";
export { currentTransaction } from "./transaction/current.js";
export { transactional, type TransactionalDecorator } from "./transaction/decorator.js";
export type {
  AmbientManager,
  BeginOptions,
  DriverManager,
  QueryGate,
  QueryTicket,
  TransactionManager,
  Tx,
} from "./transaction/manager.js";
export type { Isolation, Propagation, TransactionOptions } from "./transaction/options.js";
export { Transactional } from "./transaction/transactional.js";
