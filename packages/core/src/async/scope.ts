import { toError } from "../capture.js";
import type { Signal } from "./executable.js";
import { checkOption } from "./options.js";
import type { AnyScope } from "./protocol.js";

type Listener = () => void;

// An abort reaches inner scopes, and through a signal's listeners nested executions. Taking turns keeps the call stack flat.
const aborting: Scope[] = [];

/**
 * A stretch of work that can be aborted, with the scopes inside it. It stands in for an `AbortController`, which costs
 * microseconds and is therefore made only when someone reads `signal`.
 */
export class Scope implements AnyScope {
  aborted: Error | undefined;
  declare reason?: unknown;
  declare inner?: AnyScope | undefined;
  declare onAbort?: ((error: Error) => void) | undefined;
  #controller: AbortController | undefined;
  #listeners: Set<Listener> | undefined;
  #abandonWait: ((error: Error) => void) | undefined;
  #stopFollowing: (() => void) | undefined;
  // The scopes inside one of this class are a linked list. With a listener for each, an item of `each` took a fifth longer.
  #parent: Scope | undefined;
  #firstChild: Scope | undefined;
  #lastChild: Scope | undefined;
  #previous: Scope | undefined;
  #next: Scope | undefined;

  /** The scope aborts with `parent`, until `close`. */
  constructor(parent?: AnyScope | Signal) {
    if (!parent) return;
    if (parent instanceof Scope && !parent.aborted) {
      parent.#adopt(this);
      return;
    }
    checkOption("signal", parent, "aborted" in Object(parent), "an AbortSignal");
    this.#stopFollowing = whenAborted(parent, () => this.abort(parent.reason));
  }

  #adopt(child: Scope): void {
    child.#parent = this;
    child.#previous = this.#lastChild;
    if (this.#lastChild) this.#lastChild.#next = child;
    else this.#firstChild = child;
    this.#lastChild = child;
  }

  #release(child: Scope): void {
    if (child.#previous) child.#previous.#next = child.#next;
    else this.#firstChild = child.#next;
    if (child.#next) child.#next.#previous = child.#previous;
    else this.#lastChild = child.#previous;
    child.#parent = child.#previous = child.#next = undefined;
  }

  get signal(): Signal {
    this.#controller ??= new AbortController();
    if (this.aborted) this.#controller.abort(this.reason);
    return this.#controller.signal;
  }

  addEventListener(_type: "abort", listener: Listener): void {
    (this.#listeners ??= new Set()).add(listener);
  }

  removeEventListener(_type: "abort", listener: Listener): void {
    this.#listeners?.delete(listener);
  }

  close(): void {
    if (this.#parent) this.#parent.#release(this);
    this.#stopFollowing?.();
    this.#stopFollowing = undefined;
    // Its promise would keep the async context that it was made in.
    this.#abandonWait = undefined;
  }

  abort(reason?: unknown): void {
    if (this.aborted) return;
    this.reason = reason;
    this.aborted = toError(reason);
    this.#abandonWait?.(this.aborted);
    this.onAbort?.(this.aborted);

    aborting.push(this);
    const isUnderWay = aborting.length > 1;
    if (isUnderWay) return;
    for (const scope of aborting) scope.#tellListeners();
    aborting.length = 0;
  }

  #tellListeners(): void {
    for (let child = this.#firstChild; child; child = child.#next) child.abort(this.reason);
    for (const listener of this.#listeners ?? []) listener.call(this);
    this.#controller?.abort(this.reason);
  }

  check(): void {
    if (this.aborted) throw this.aborted;
  }

  /** What `pending` does after an abort is dropped, and is never an unhandled rejection. */
  race<T>(pending: T | PromiseLike<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.#abandonWait = reject;
      Promise.resolve(pending).then(resolve, reject);
      if (this.aborted) reject(this.aborted);
    });
  }
}

/** The scope of work that nothing can abort, whose waits therefore take no second promise. */
export class UnabortableScope extends Scope {
  override race<T>(pending: T | PromiseLike<T>): Promise<T> {
    return Promise.resolve(pending);
  }
}

/**
 * Makes the scope of a `timeout` in a scope of any release. Once finished it follows its parent until the next one starts, so that an
 * abort still closes a response that it gave.
 */
export function nextInnerScope(outer: AnyScope): Scope {
  const scope = new Scope(outer);
  outer.inner?.close();
  outer.inner = scope;
  return scope;
}

/**
 * Calls `listener` when a scope of any release or a signal aborts, and at once if it has. The function that it gives removes the
 * listener.
 */
export function whenAborted(source: AnyScope | Signal, listener: Listener): () => void {
  if (source.aborted) {
    listener();
    return () => {};
  }
  if (!("race" in source)) return listenToSignal(source, listener);
  if (!source.addEventListener) return listenToSignal(source.signal, listener);
  source.addEventListener("abort", listener);
  return () => source.removeEventListener?.("abort", listener);
}

// Our listeners on a signal share one real one, as Node warns from the eleventh. A WeakMap would be slow, and would not shrink again.
const listenersKey: unique symbol = /* @__PURE__ */ Symbol();
type Listened = Partial<EventTarget> & { [listenersKey]?: Set<Listener> };

function tellSignalListeners(this: Listened): void {
  for (const listener of this[listenersKey] ?? []) listener();
}

function listenToSignal(signal: Listened, listener: Listener): () => void {
  const listeners = (signal[listenersKey] ??= new Set());
  if (listeners.size === 0) signal.addEventListener?.("abort", tellSignalListeners);
  listeners.add(listener);
  return () => {
    listeners.delete(listener);
    if (listeners.size === 0) signal.removeEventListener?.("abort", tellSignalListeners);
  };
}
