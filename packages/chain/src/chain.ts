import { checkFunction, type Erased, type Maybe, type Result, type Sync } from "@mon/core";
import { ChainClass, optionalOf } from "./chain-classes.js";
import type { DeferredChain } from "./deferred.js";
import type { Logger } from "./logger.js";

/** The type of the items in `C`, which is a Chain, an Optional, a Collector or a union of them. */
export type ItemOf<C> = C extends { readonly "~item"?: readonly [infer T] } ? T : never;

// A Result and a Maybe are told by shape, as two copies of this type agree only if it names no type of core.
/** What `collect()` finds in a `T`: the elements of an iterable, or else `T`. A string, Result or Maybe is one item. */
export type ElementOf<T> = T extends string | { isOkay: unknown } | { isJust: unknown } ? T : T extends Iterable<infer E> ? E : T;

// Most methods mention `T`, which reads best on hover. Those that could then not be called on a union read it from `this`.

/** The steps that a Chain and an Optional share. `Self` is the one or the other; an empty Optional skips them. */
export interface Steps<out T, out Self> {
  /** Exists for the compiler only. */
  readonly "~item"?: readonly [T];
  /** Calls `effect` with the item, and keeps the item. */
  apply(effect: (item: T) => unknown): Self;
  /** Another name for `apply`. */
  act(effect: (item: T) => unknown): Self;
  /** Calls `action` with no argument, and keeps the item. */
  invoke(action: () => unknown): Self;
  /** Is `apply` while debugging is on, and does nothing otherwise. */
  debug(effect: (item: T) => unknown): Self;
  /** Gives a Chain of the item, or of `fallback` if the item is absent. A function is taken as it is. */
  defaultIfEmpty<U>(fallback: U): Chain<NonNullable<T> | U>;
  /** Gives the item as a Maybe: Nothing if it is absent. */
  toMaybe(): Maybe<NonNullable<T>>;
  /** Tests the item now with a type guard, and narrows it for the step that follows. */
  when<C, U extends ItemOf<C>>(this: C, predicate: (item: ItemOf<C>) => item is U): Condition<U, C>;
  /** Tests now whether `predicate` holds for the item. On an empty Optional the Condition is false. */
  when<C, Answer = unknown>(
    this: C,
    predicate: ((item: ItemOf<C>) => Answer) & Sync<Answer, "await it first">,
  ): Condition<ItemOf<C>, C>;
  /** Tests now whether `predicate` fails for the item. On an empty Optional the Condition is false. */
  whenNot<Answer = unknown>(predicate: ((item: T) => Answer) & Sync<Answer, "await it first">): Condition<T, Self>;
  /** Tests now whether the item is among `candidates`: by SameValueZero or `equals`, unless `same` is given. */
  whenIn<C, U, Answer = unknown>(
    this: C,
    candidates: Iterable<U>,
    same?: ((item: ItemOf<C>, candidate: U) => Answer) & Sync<Answer, "await it first">,
  ): Condition<ItemOf<C>, C>;
  /** Tests now whether the item is not among `candidates`. On an empty Optional the Condition is false. */
  whenNotIn<C, U, Answer = unknown>(
    this: C,
    candidates: Iterable<U>,
    same?: ((item: ItemOf<C>, candidate: U) => Answer) & Sync<Answer, "await it first">,
  ): Condition<ItemOf<C>, C>;
  /** Gives a Logger, whose lines carry `tag`. */
  log(tag: string): Logger<NonNullable<T>, Self>;
}

/** An item, which may be absent, and steps that run on it at once. A throw reaches the caller, except in a Guard. */
export interface Chain<out T> extends Steps<T, Chain<T>> {
  /** Replaces the item with what `f` returns. */
  map<U>(f: (item: T) => U): Chain<U>;
  /** Replaces the item with a value, or with what a function returns. */
  to<U>(value: U | (() => U)): Chain<U>;
  /** Leaves the chain: returns what `f` returns. */
  flatMap<U>(f: (item: T) => U): U;
  /** Returns the item. */
  call(): T;
  /** Another name for `call`. */
  getValue(): T;
  /** Pairs the item with a value, or with what a function makes of the item. */
  pair<C, U>(this: C, other: U | ((item: ItemOf<C>) => U)): Chain<[ItemOf<C>, U]>;
  /** Starts a deferred chain with an effect, which runs at its first `call()` or `flatMap`. */
  lazyApply(effect: (item: T) => unknown): DeferredChain<T>;
  /** Starts a deferred chain with a transformation, which runs at its first `call()` or `flatMap`. */
  lazyMap<U>(f: (item: T) => U): DeferredChain<U>;
  /** Calls `effect` now and keeps the item. A throw becomes the Guard's error. */
  guard<U>(effect: ((item: T) => U) & Sync<U, "use AsyncTry">): Guard<T>;
  /** Calls `f` now for the new item. A throw becomes the Guard's error. */
  guardMap<U>(f: ((item: T) => U) & Sync<U, "use AsyncTry">): Guard<U>;
  /** Collects the item and `other`, dropping what is absent. */
  and<U>(other: U): Collector<NonNullable<T> | NonNullable<U>>;
  /** Collects the elements of an iterable item, or else the item. A string, Result or Maybe is one item. */
  collect<C>(this: C): Collector<NonNullable<ElementOf<ItemOf<C>>>>;
  /** Tests whether the item is absent. */
  whenEmpty(): Condition<T, Chain<T>>;
  /** Tests whether the item is not absent, and narrows it for the step that follows. */
  whenNotEmpty(): Condition<NonNullable<T>, Chain<T>>;
}

/** An item or none. Its steps are skipped while it is empty. */
export interface Optional<out T> extends Steps<T, Optional<T>> {
  /** Replaces the item with what `f` returns. An absent result empties the Optional. */
  map<U>(f: (item: T) => U): Optional<NonNullable<U>>;
  /** Replaces the item with a value, or with what a function returns. An absent one empties the Optional. */
  to<U>(value: U | (() => U)): Optional<NonNullable<U>>;
  /** Returns the item, or throws a `NoSuchElementError`. */
  callOrCrash(): T;
}

/** A test that has been made on the item of `Source`, and the one step that depends on it. */
export interface Condition<out T, out Source> {
  /** Calls `effect` with the item if the test held, and returns the chain it came from. */
  thenApply(effect: (item: T) => unknown): Source;
  /** Calls `action` with no argument if the test held, and returns the chain it came from. */
  invoke(action: () => unknown): Source;
  /** Gives an Optional of what `f` makes of the item, which is empty if the test did not hold. */
  thenMap<U>(f: (item: T) => U): Optional<NonNullable<U>>;
  /** Gives an Optional of a value, or of what a function returns, which is empty if the test did not hold. */
  thenTo<U>(value: U | (() => U)): Optional<NonNullable<U>>;
}

/** An item, or the error that a guarded step threw. Only `guard` and `guardMap` capture; a throw in a handler reaches the caller. */
export interface Guard<out T> {
  /** Calls `effect` and keeps the item, unless a step has failed. A throw becomes the error. */
  guard<U>(effect: ((item: T) => U) & Sync<U, "use AsyncTry">): Guard<T>;
  /** Calls `f` for the new item, unless a step has failed. A throw becomes the error. */
  guardMap<U>(f: ((item: T) => U) & Sync<U, "use AsyncTry">): Guard<U>;
  /** Gives a Chain of the item, or of `fallback` after an error. A function is taken as it is. */
  onErrorReturnItem<U>(fallback: U): Chain<T | U>;
  /** Gives a Chain of the item, or of what `f` makes of the error. */
  onErrorReturn<U>(f: (error: Error) => U): Chain<T | U>;
  /** Gives an Optional of a value, or of what a function makes of the error. It is empty if nothing failed. */
  onErrorMap<U>(value: U | ((error: Error) => U)): Optional<NonNullable<U>>;
  /** Ends the chain, and calls `f` if there is an error. */
  onError(f: (error: Error) => unknown): void;
  /** Gives the item or the error as a Result. */
  toResult(): Result<T, Error>;
}

/** Several items, in order. Absent ones are dropped wherever they come from. */
export interface Collector<out T> {
  /** Exists for the compiler only. */
  readonly "~item"?: readonly [T];
  /** Adds one item at the end, in constant time. */
  and<U>(item: U): Collector<T | NonNullable<U>>;
  /** Replaces each item with what `f` returns. */
  map<U>(f: (item: T) => U): Collector<NonNullable<U>>;
  /** Calls `effect` with each item, and returns this Collector. */
  forEach(effect: (item: T) => unknown): Collector<T>;
  /** Combines the items from the left. With no item, the Chain holds `undefined`. */
  reduce<C>(this: C, op: (total: ItemOf<C>, item: ItemOf<C>) => ItemOf<C>): Chain<ItemOf<C> | undefined>;
  /** Gives a Chain of a new array of the items. */
  toList(): Chain<T[]>;
  /** Leaves the chain: returns what `f` makes of a new array of the items. */
  flatMap<U>(f: (items: T[]) => U): U;
}

/** What the compiler can check of the classes, whose types are erased: that no method is missing. */
type Implementation = Erased<Chain<unknown>> & {
  whenEmpty(): Erased<Condition<unknown, unknown>>;
  guard(effect: never): Erased<Guard<unknown>>;
  collect(): Erased<Collector<unknown>>;
};

// Each of these has the public signature first.

/** Starts a Chain with an item, which may be absent. A function is taken as it is. */
function chainOf<T>(item: T): Chain<T>;
function chainOf(item: unknown): unknown {
  return new ChainClass(item) satisfies Implementation;
}

/** Calls `f` now, and starts a Chain with what it returns. A throw reaches the caller. */
function chainFrom<T>(f: () => T): Chain<T> {
  return chainOf(checkFunction("Chain.from", f)());
}

/** Starts an Optional, which is empty if `item` is `null` or `undefined`. */
function optional<T = never>(item: T | null | undefined): Optional<NonNullable<T>>;
function optional(item: unknown): unknown {
  return optionalOf(item) satisfies Erased<Optional<unknown>>;
}

/** Calls `f` now, and starts a Guard with what it returns or throws. */
function guardCall<T>(f: (() => T) & Sync<T, "use AsyncTry">): Guard<T>;
function guardCall(f: () => unknown): unknown {
  checkFunction("Guard.call", f);
  return new ChainClass(undefined).guardMap(() => f());
}

/**
 * Starts chains: steps on one item that read from top to bottom and run at once.
 *
 * @example
 * Chain.of(" 7 ").map(Number).when((n) => n > 5).thenTo("many").defaultIfEmpty("few").call(); // "many"
 */
export const Chain = {
  /** Starts a Chain with an item, which may be absent. A function is taken as it is. */
  of: chainOf,
  /** Another name for `of`. */
  let: chainOf,
  /** Calls `f` now, and starts a Chain with what it returns. A throw reaches the caller. */
  from: chainFrom,
  /** Another name for `from`. */
  call: chainFrom,
  /** Another name for `Optional.of`. */
  optional,
};

/**
 * Starts chains whose steps are skipped while there is no item.
 *
 * @example
 * Optional.of(new Map<string, string>().get("port")).map(Number).defaultIfEmpty(80).call(); // 80
 */
export const Optional = { of: optional };

/**
 * Starts chains whose steps may throw. They are synchronous; for promises there is `AsyncTry`.
 *
 * @example
 * Guard.call(() => new URL("nowhere").host).onErrorReturnItem("localhost").call(); // "localhost"
 */
export const Guard = { call: guardCall };
