import { refuse } from "@mon/core";

/** Writes one line of the log. `payload` is the message, or the error given to `exception`. */
export type LogWriter = (tag: string, payload: unknown) => void;

/** The kinds of line that a Logger writes. */
export type Level = "info" | "error" | "exception";

interface Settings extends Partial<Record<Level, LogWriter | undefined>> {
  debugging?: boolean | undefined;
  logging?: boolean | undefined;
}

// The settings live on the global object, so that every copy of the package (ESM, CJS, another version) shares them.
// Their key and field names are therefore a compatibility promise. A field that is missing has its default.
const key = /* @__PURE__ */ Symbol.for("mon.chain.configuration");
// Nothing but this file writes under the key.
const shared = () => globalThis as { [key]?: Settings };

function set<Name extends keyof Settings>(
  operation: string,
  type: "boolean" | "function",
  name: Name,
  value: Settings[Name],
): void {
  if (value !== undefined && typeof value !== type) refuse(`a ${type}`, value, `ChainConfiguration.${operation}`);
  (shared()[key] ??= {})[name] = value;
}

/** Tells whether `debug` steps run. */
export const isDebugging = (): boolean => !!shared()[key]?.debugging;

/** Tells whether lines are logged. */
export const isLogging = (): boolean => !!shared()[key]?.logging;

/** Hands a line to the writer for its level, if logging is on. */
export function write(level: Level, tag: string, payload: unknown): void {
  if (!isLogging()) return;
  const writer = shared()[key]?.[level];
  if (writer) writer(tag, payload);
  // The console reads its first argument as a format, in which a `%d` or `%c` would eat the payload.
  else console[level === "info" ? "info" : "error"](typeof tag === "string" ? tag.replaceAll("%", "%%") : tag, payload);
}

/**
 * The switches and log writers of every chain. There is one setting per global object, shared by all copies of the package.
 *
 * @example
 * ChainConfiguration.setLogging(true);
 * Chain.of(7).log("orders").info("loaded"); // prints: orders loaded
 */
export const ChainConfiguration = {
  /** Turns `debug` steps on or off. They are off at first. */
  setDebugging: (on: boolean): void => set("setDebugging", "boolean", "debugging", on),
  /** Turns logging on or off. It is off at first. */
  setLogging: (on: boolean): void => set("setLogging", "boolean", "logging", on),
  /** Sets where `info` lines go: by default, to `console.info`. */
  setInfoLogger: (writer: LogWriter | undefined): void => set("setInfoLogger", "function", "info", writer),
  /** Sets where `error` lines go: by default, to `console.error`. */
  setErrorLogger: (writer: LogWriter | undefined): void => set("setErrorLogger", "function", "error", writer),
  /** Sets where `exception` lines go: by default, to `console.error`. */
  setExceptionLogger: (writer: LogWriter | undefined): void => set("setExceptionLogger", "function", "exception", writer),
  /** Turns both switches off and sends every line to the console again. */
  reset(): void {
    shared()[key] = {};
  },
};
