import { defineError, type Tagged } from "../errors.js";
import type { AnyScope } from "./protocol.js";

/** The time given to `timeout` ran out. If that ended a retry, the `cause` is the error of the last attempt that failed. */
export interface TimeoutError extends Tagged<"TimeoutError"> {}
/** The time given to `timeout` ran out. If that ended a retry, the `cause` is the error of the last attempt that failed. */
export const TimeoutError = /* @__PURE__ */ defineError<TimeoutError>("TimeoutError");

/** Marks, for every copy of mon, a `TimeoutError` whose work is still winding down. Any other is a caller's, and is left alone. */
const windingDown = /* @__PURE__ */ Symbol.for("mon.timeout");

/** The frames that a stack gets beyond its limit, as the engine's own come first. */
const engineFrames = 40;

/** Aborts a scope with a `TimeoutError` when its time is up. */
export class TimeLimit {
  readonly #scope: AnyScope;
  readonly #milliseconds: number;
  readonly #words: string;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #error: TimeoutError | undefined;

  constructor(scope: AnyScope, milliseconds: number, words = "Timed out") {
    this.#scope = scope;
    this.#milliseconds = milliseconds;
    this.#words = words;
    this.#timer = setTimeout(() => this.expire(), milliseconds);
  }

  /** Says that the time is up. */
  expire(): void {
    if (this.#scope.aborted) return;
    this.#error = new TimeoutError(`${this.#words} after ${this.#milliseconds} ms`);
    Object.defineProperty(this.#error, windingDown, { value: true, configurable: true });
    this.#scope.abort(this.#error);
  }

  /** Stops the timer. Call it after the `await` of the work: an error's stack then leads to those who await it, not to a timer. */
  end(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (!this.#error) return;
    Reflect.deleteProperty(this.#error, windingDown);
    captureStack(this.#error);
  }
}

function captureStack(error: Error): void {
  // V8 has both members, and other engines may have neither.
  const engine = Error as { captureStackTrace?(error: Error): void; stackTraceLimit?: number };
  const limit = engine.stackTraceLimit;
  if (!engine.captureStackTrace || !limit) return;
  // Unlike an assignment, this does not throw where the built-in objects are frozen.
  Reflect.set(engine, "stackTraceLimit", limit + engineFrames);
  engine.captureStackTrace(error);
  Reflect.set(engine, "stackTraceLimit", limit);
}

/** Gives the reason of an abort a `cause`, if it is the error of a time limit of mon's that has none yet. */
export function explainTimeout(reason: Error, cause: unknown): void {
  if (!(windingDown in reason) || "cause" in reason) return;
  Object.defineProperty(reason, "cause", { value: cause, writable: true, configurable: true });
}

/** Waits for some milliseconds. It rejects on abort, and leaves no timer. */
export async function sleep(milliseconds: number, scope: AnyScope): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  try {
    await scope.race(new Promise((resolve) => (timer = setTimeout(resolve, milliseconds))));
  } finally {
    clearTimeout(timer);
  }
}

/** Await this to carry on from an empty call stack, which lets work nest to any depth. */
export const freshStack = (): Promise<void> => Promise.resolve();

/** A generator that waits for nothing but its own code takes a few turns of the microtask queue, and some for each helper. */
const turnsToSettle = 50;

/** Tells whether a value is there, or is a promise that settles with no timer or I/O. */
export async function settlesAtOnce(pending: unknown): Promise<boolean> {
  let hasSettled = false;
  void Promise.allSettled([pending]).then(() => (hasSettled = true));
  for (let turn = 0; turn < turnsToSettle && !hasSettled; turn++) await freshStack();
  return hasSettled;
}
