export { isMaybe as is, maybe, NoSuchElementError } from "@mon/core";
// `Maybe` below hides core's, which a user's declarations can then reach only under another name.
export type {
  Collection,
  ErrorClass,
  Just,
  JustOf,
  Maybe as CoreMaybe,
  MaybeMethods,
  Nothing,
  PlainMaybe,
  RecordOf,
  Sync,
  Tagged,
} from "@mon/core";
export { all, type Justs } from "./all.js";
export { findFirst, from, just, nothing } from "./create.js";
export { Maybe } from "./maybe.js";
