export type { AsyncLazy } from "./async-lazy.js";
export { Lazy } from "./lazy.js";
export { TailCall } from "./tail-call.js";
