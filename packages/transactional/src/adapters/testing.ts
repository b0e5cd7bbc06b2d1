export type { AmbientManager } from "../transaction/manager.js";
export { type Sandbox, sandbox } from "./sandbox/sandbox.js";
