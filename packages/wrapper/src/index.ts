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
  Result,
  ResultMethods,
  Tagged,
  ValueOf,
} from "@mon/core";
export { type Newtype, newtype, type NewtypeBrand, type NewtypeFactory, type RawOf } from "./newtype.js";
export { type JsonOf, TypeAlias } from "./type-alias.js";
export { Wrapper } from "./wrapper.js";
