import { toError } from "../capture.js";
import { refuse } from "../describe.js";
import { defineError, type Tagged } from "../errors.js";
import type { Signal } from "./executable.js";

/** The time given to `timeout` ran out. */
export interface TimeoutError extends Tagged<"TimeoutError"> {}
/** The time given to `timeout` ran out. */
export const TimeoutError = /* @__PURE__ */ defineError<TimeoutError>("TimeoutError");

/** Makes the error for a timeout of this length. */
export const timedOut = (milliseconds: number): TimeoutError => new TimeoutError(`Timed out after ${milliseconds} ms`);

// All executions on a signal share one listener, as Node warns from the eleventh.
const followers = /* @__PURE__ */ new WeakMap<Signal, Set<Scope>>();

// A signal's listener may abort a nested execution, and that one the next. Taking turns keeps the call stack flat.
const unsignalled: Scope[] = [];

function abortFollowers(this: AbortSignal): void {
  followers.get(this)?.forEach((scope) => scope.abort(this.reason));
}

/**
 * A stretch of work that can be aborted, with the scopes inside it. It stands in for an `AbortController`, which costs
 * microseconds and is therefore made only when someone reads `signal`.
 */
export class Scope {
  /** Why the scope was aborted, once it is. */
  error: Error | undefined;
  /** Called on abort. There is one, as a scope waits for one thing at a time. */
  onAbort: ((error: Error) => void) | undefined;
  /** The latest scope of a `timeout` in this one. It stays linked once over, so that an abort still closes a response it gave. */
  inner: Scope | undefined;
  #reason: unknown;
  #controller: AbortController | undefined;
  #children: Set<Scope> | undefined;
  #siblings: Set<Scope> | undefined;
  #followed: Signal | undefined;

  /** With `abortable` off, waiting costs less, and an abort is seen only once the wait is over. */
  constructor(public abortable = true) {}

  /** The signal to hand to callbacks. */
  get signal(): Signal {
    this.#controller ??= new AbortController();
    if (this.error) this.#controller.abort(this.#reason);
    return this.#controller.signal;
  }

  /** Makes this scope abort with `parent`, until `close`. */
  within(parent: Scope): this {
    this.#siblings = (parent.#children ??= new Set()).add(this);
    if (parent.error) this.abort(parent.#reason);
    return this;
  }

  /** Makes this scope abort with `signal`, until `close`. A value that is no signal aborts it at once, with a `TypeError`. */
  follow(signal: Signal | undefined): this {
    if (!signal) return this;
    try {
      if (!signal.addEventListener) refuse("signal to be an AbortSignal", signal);
      this.abortable = true;
      this.#followed = signal;
      followers.set(signal, (this.#siblings = (followers.get(signal) ?? new Set<Scope>()).add(this)));
      signal.addEventListener("abort", abortFollowers);
      if (signal.aborted) throw signal.reason;
    } catch (reason) {
      this.abort(reason);
    }
    return this;
  }

  /** Lets go of the parent or the signal. */
  close(): void {
    this.#siblings?.delete(this);
    if (!this.#siblings?.size) this.#followed?.removeEventListener("abort", abortFollowers);
  }

  /** Aborts this scope and all inside it, however deep. The first reason stands. */
  abort(reason: unknown): void {
    const error = toError(reason);
    const scopes: Scope[] = [this];
    const outermost = !unsignalled.length;
    for (const scope of scopes) {
      if (scope.error) continue;
      scope.error = error;
      scope.#reason = reason;
      scope.onAbort?.(error);
      unsignalled.push(scope);
      scope.#children?.forEach((child) => scopes.push(child));
      if (scope.inner) scopes.push(scope.inner);
    }
    if (!outermost) return;
    for (const scope of unsignalled) scope.#controller?.abort(scope.#reason);
    unsignalled.length = 0;
  }

  /** Throws the reason if the scope is aborted. */
  check(): void {
    if (this.error) throw this.error;
  }

  /** Waits for `pending`, or rejects on abort. What `pending` does after that is dropped, and is never an unhandled rejection. */
  race<T>(pending: T | PromiseLike<T>): Promise<T> {
    const promise = Promise.resolve(pending);
    if (!this.abortable) return promise;
    return new Promise((resolve, reject) => {
      this.onAbort = reject;
      promise.then(resolve, reject);
      this.check();
    });
  }
}
