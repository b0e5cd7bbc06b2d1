export { ErrorResultError, NoSuchElementError, ThrownValueError, UnexpectedErrorResultError } from "@mon/core";
export type { Err, ErrorClass, Just, Maybe, MaybeMethods, Nothing, Ok, Result, ResultMethods, Tagged } from "@mon/core";
export { type Newtype, newtype, type NewtypeBrand, type NewtypeFactory, type RawOf } from "./newtype.js";
export { type JsonOf, TypeAlias } from "./type-alias.js";
export { Wrapper } from "./wrapper.js";
