import { toError } from "../capture.js";
import { defineError, type Tagged } from "../errors.js";
import type { Signal } from "./executable.js";
import { checkOption } from "./options.js";

/** The time given to `timeout` ran out. */
export interface TimeoutError extends Tagged<"TimeoutError"> {}
/** The time given to `timeout` ran out. */
export const TimeoutError = /* @__PURE__ */ defineError<TimeoutError>("TimeoutError");

// A scope or a signal keeps the scopes that follow it under this key. A WeakMap would be slow, and would not shrink again.
// The followers of a signal share one listener, as Node warns from the eleventh.
const followers: unique symbol = /* @__PURE__ */ Symbol();
type Followed = (Scope | Signal) & Partial<EventTarget> & { [followers]?: Set<Scope> };

// An abort reaches the followers, and through a signal's listeners nested executions. Taking turns keeps the call stack flat.
const aborting: Scope[] = [];

function abortFollowers(this: Followed): void {
  this[followers]?.forEach((scope) => scope.abort(this.reason));
}

/**
 * A stretch of work that can be aborted, with the scopes inside it. It stands in for an `AbortController`, which costs
 * microseconds and is therefore made only when someone reads `signal`.
 */
export class Scope {
  /** Once the scope is aborted, its reason as an `Error`. */
  aborted: Error | undefined;
  /** The reason, as it was given. */
  declare reason?: unknown;
  /** Called on abort. There is one, as a scope waits for one thing at a time. */
  declare onAbort?: ((error: Error) => void) | undefined;
  #controller: AbortController | undefined;
  readonly #parent: Followed | undefined;

  /** The scope aborts with `parent`, until `close`. */
  constructor(parent?: Scope | Signal) {
    if (!parent) return;
    checkOption("signal", parent, "aborted" in Object(parent), "an AbortSignal");
    this.#parent = parent;
    (this.#parent[followers] ??= new Set()).add(this);
    this.#parent.addEventListener?.("abort", abortFollowers);
    if (parent.aborted) this.abort(parent.reason);
  }

  /** The signal to hand to callbacks. */
  get signal(): Signal {
    this.#controller ??= new AbortController();
    if (this.aborted) this.#controller.abort(this.reason);
    return this.#controller.signal;
  }

  /** Lets go of the parent. */
  close(): void {
    this.#parent?.[followers]?.delete(this);
    if (!this.#parent?.[followers]?.size) this.#parent?.removeEventListener?.("abort", abortFollowers);
  }

  /** Aborts this scope and all inside it, however deep. The first reason stands. */
  abort(reason?: unknown): void {
    if (this.aborted) return;
    this.aborted = toError((this.reason = reason));
    this.onAbort?.(this.aborted);
    if (aborting.push(this) > 1) return;
    for (const scope of aborting) {
      abortFollowers.call(scope);
      scope.#controller?.abort(scope.reason);
    }
    aborting.length = 0;
  }

  /** Throws the reason if the scope is aborted. */
  check(): void {
    if (this.aborted) throw this.aborted;
  }

  /** Waits for `pending`, or rejects on abort. What `pending` does after that is dropped, and is never an unhandled rejection. */
  race<T>(pending: T | PromiseLike<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.onAbort = reject;
      Promise.resolve(pending).then(resolve, reject);
      this.check();
    });
  }
}
