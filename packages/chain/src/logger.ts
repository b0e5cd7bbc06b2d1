import { type Callback, checkFunction } from "@mon/core";
import { isAbsent } from "./arguments.js";
import { isLogging, type Level, write } from "./configuration.js";
import { displayAs } from "./display.js";

/** Logs a line under a tag, while logging is on, and returns the `Source` that `log` was called on. */
export interface Logger<out T, out Source> {
  /** Logs a message as information, whether or not there is an item. */
  info(message: unknown): Source;
  /** Logs a message as an error, whether or not there is an item. */
  error(message: unknown): Source;
  /** Logs something that was thrown, whether or not there is an item. */
  exception(error: unknown): Source;
  /** Prepares a message about the item. `compose` is called only if the line will be logged and there is an item. */
  message(compose: (item: T) => unknown): MessageLogger<Source>;
}

/** Logs a message that is composed from the item. With no item, it logs nothing. */
export interface MessageLogger<out Source> {
  /** Logs the message as information. */
  info(): Source;
  /** Logs the message as an error. */
  error(): Source;
}

interface Holder {
  readonly item: unknown;
}

class TagLogger implements Logger<unknown, Holder> {
  constructor(
    readonly source: Holder,
    readonly tag: string,
  ) {}

  info(message: unknown) {
    return this.#log("info", message);
  }
  error(message: unknown) {
    return this.#log("error", message);
  }
  exception(error: unknown) {
    return this.#log("exception", error);
  }
  message(compose: Callback) {
    return new MessageLoggerClass(this.source, this.tag, compose);
  }
  #log(level: Level, payload: unknown) {
    write(level, this.tag, payload);
    return this.source;
  }
}

class ComposingLogger implements MessageLogger<Holder> {
  readonly #compose: Callback;

  constructor(
    readonly source: Holder,
    readonly tag: string,
    compose: Callback,
  ) {
    this.#compose = compose;
  }

  info() {
    return this.#log("info");
  }
  error() {
    return this.#log("error");
  }
  #log(level: Level) {
    const { item } = this.source;
    if (isLogging() && !isAbsent(item)) write(level, this.tag, checkFunction("Logger.message", this.#compose)(item));
    return this.source;
  }
}

const MessageLoggerClass = /* @__PURE__ */ displayAs("MessageLogger", ComposingLogger);

/** The class behind `Logger`. */
export const LoggerClass: new (source: Holder, tag: string) => object = /* @__PURE__ */ displayAs("Logger", TagLogger);
