export { Either } from "./either.js";
export type { EitherMethods, Left, LeftOf, PlainEither, Right, RightOf } from "./either.js";
export { ErrorResultError, NoSuchElementError, ThrownValueError, UnexpectedErrorResultError } from "@mon/core";
export type { Err, ErrorClass, ErrorOf, Just, JustOf, Maybe, Nothing, Ok, PlainResult, Result, Tagged, ValueOf } from "@mon/core";
