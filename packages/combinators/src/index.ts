export { After, type AfterHook, type CurriedAfter } from "./after.js";
export { Around, type AroundExecutable, type AroundHook, type CurriedAround } from "./around.js";
export { Before, type BeforeHook, type CurriedBefore } from "./before.js";
export type { Delayed, Settled } from "./decorate.js";
