import {
  error,
  isMaybe,
  isResult,
  maybe,
  NoSuchElementError,
  ok,
  refuse,
  requireSync,
  type Result,
  sameItem,
  toError,
} from "@mon/core";
import { type Callback, isAbsent, requireFunction, supplied } from "./arguments.js";
import { isDebugging } from "./configuration.js";
import { DeferredClass } from "./deferred.js";
import { displayAs } from "./display.js";
import { LoggerClass } from "./logger.js";
import { toArray, type Trail } from "./trail.js";

// These classes make one another, so they share a file. Their types are erased; `chain.ts` states them.

abstract class Steps {
  constructor(readonly item: unknown) {}

  /** Tells whether callbacks are left out. */
  protected abstract skips(): boolean;
  abstract map(f: Callback): Steps;

  apply(effect: Callback) {
    if (!this.skips()) effect(this.item);
    return this;
  }
  act(effect: Callback) {
    return this.apply(effect);
  }
  invoke(action: Callback) {
    return this.apply(() => action());
  }
  debug(effect: Callback) {
    return isDebugging() ? this.apply(effect) : this;
  }
  to(value: unknown) {
    return this.map(() => supplied(value));
  }
  defaultIfEmpty(fallback: unknown): Steps {
    return new ChainClass(this.item ?? fallback);
  }
  toMaybe() {
    return maybe(this.item);
  }
  when(predicate: Callback): Condition {
    return new ConditionClass(this, !this.skips() && !!predicate(this.item));
  }
  whenNot(predicate: Callback) {
    return this.when((item) => !predicate(item));
  }
  whenIn(candidates: unknown, same?: Callback) {
    return this.when((item) => isAmong(item, candidates, same));
  }
  whenNotIn(candidates: unknown, same?: Callback) {
    return this.whenNot((item) => isAmong(item, candidates, same));
  }
  log(tag: string) {
    return new LoggerClass(this, tag);
  }
}

class Chain extends Steps {
  protected skips() {
    return false;
  }
  map(f: Callback): Chain {
    return new ChainClass(f(this.item));
  }
  flatMap(f: Callback) {
    return f(this.item);
  }
  call() {
    return this.item;
  }
  getValue() {
    return this.call();
  }
  pair(other: unknown) {
    return this.map((item) => [item, supplied(other, item)]);
  }
  lazyApply(effect: Callback) {
    return new DeferredClass(this.item).apply(effect);
  }
  lazyMap(f: Callback) {
    return new DeferredClass(this.item).map(f);
  }
  guard(effect: Callback): Guard {
    return new GuardClass(ok(this.item)).guard(effect);
  }
  guardMap(f: Callback): Guard {
    return new GuardClass(ok(this.item)).guardMap(f);
  }
  and(other: unknown) {
    return collectorOf([this.item, other]);
  }
  collect() {
    const { item } = this;
    return collectorOf(isIterable(item) && typeof item !== "string" && !isResult(item) && !isMaybe(item) ? item : [item]);
  }
  whenEmpty() {
    return this.when(isAbsent);
  }
  whenNotEmpty() {
    return this.whenNot(isAbsent);
  }
}

class Optional extends Steps {
  protected skips() {
    return this.item === undefined;
  }
  map(f: Callback): Optional {
    return this.skips() ? this : optionalOf(f(this.item));
  }
  callOrCrash() {
    if (this.skips()) throw new NoSuchElementError("Expected an item, got an empty Optional");
    return this.item;
  }
}

class Condition {
  constructor(
    readonly source: Steps,
    readonly holds: boolean,
  ) {}

  thenApply(effect: Callback) {
    return this.holds ? this.source.apply(effect) : this.source;
  }
  invoke(action: Callback) {
    return this.thenApply(() => action());
  }
  thenMap(f: Callback) {
    return optionalOf(this.holds ? f(this.source.item) : undefined);
  }
  thenTo(value: unknown) {
    return this.thenMap(() => supplied(value));
  }
}

class Guard {
  constructor(readonly result: Result<unknown>) {}

  guard(effect: Callback): Guard {
    requireFunction("guard", effect);
    const next = this.guardMap(effect);
    return next.result.ok ? this : next;
  }
  guardMap(f: Callback): Guard {
    requireFunction("guardMap", f);
    if (!this.result.ok) return this;
    try {
      return new GuardClass(ok(requireSync(f(this.result.value), "AsyncTry")));
    } catch (thrown) {
      return new GuardClass(error(toError(thrown)));
    }
  }
  onErrorReturnItem(fallback: unknown): Chain {
    return new ChainClass(this.result.orElse(fallback));
  }
  onErrorReturn(f: Callback): Chain {
    return new ChainClass(this.result.orElseGet(f));
  }
  onErrorMap(value: unknown) {
    return optionalOf(this.result.ok ? undefined : supplied(value, this.result.error));
  }
  onError(f: Callback) {
    if (!this.result.ok) f(this.result.error);
  }
  toResult() {
    return this.result;
  }
}

class Collector {
  readonly #trail: Trail<unknown>;
  declare readonly items: unknown[];

  constructor(trail: Trail<unknown>) {
    this.#trail = trail;
    // Deep equality reads own properties. A getter shows it the items, without a copy at every `and`.
    Object.defineProperty(this, "items", { enumerable: true, get: Collector.#items });
  }

  static #items(this: Collector) {
    return toArray(this.#trail);
  }

  and(item: unknown): Collector {
    return isAbsent(item) ? this : new CollectorClass({ earlier: this.#trail, last: item });
  }
  map(f: Callback) {
    return collectorOf(this.items.map((item) => f(item)));
  }
  forEach(effect: Callback) {
    for (const item of this.items) effect(item);
    return this;
  }
  reduce(op: Callback): Chain {
    return new ChainClass(this.#trail && this.items.reduce((total, item) => op(total, item)));
  }
  toList(): Chain {
    return new ChainClass(this.items);
  }
  flatMap(f: Callback) {
    return f(this.items);
  }
}

function isIterable(value: unknown): value is Iterable<unknown> {
  // Reading a method is safe on every value but an absent one.
  return typeof (value as Partial<Iterable<unknown>> | undefined)?.[Symbol.iterator] === "function";
}

function isAmong(item: unknown, candidates: unknown, same: Callback = sameItem): boolean {
  if (!isIterable(candidates)) return refuse("an iterable of candidates", candidates);
  for (const candidate of candidates) if (same(item, candidate)) return true;
  return false;
}

function collectorOf(items: Iterable<unknown>): Collector {
  let trail: Trail<unknown>;
  for (const last of items) if (!isAbsent(last)) trail = { earlier: trail, last };
  return new CollectorClass(trail);
}

/** Makes an Optional. `null` becomes `undefined`, so that all empty ones are equal. */
export function optionalOf(item: unknown): Optional {
  return new OptionalClass(item ?? undefined);
}

const OptionalClass = /* @__PURE__ */ displayAs("Optional", Optional);
const ConditionClass = /* @__PURE__ */ displayAs("Condition", Condition);
const GuardClass = /* @__PURE__ */ displayAs("Guard", Guard);
const CollectorClass = /* @__PURE__ */ displayAs("Collector", Collector, ({ items }) => ({ items }));

/** The class behind `Chain`. */
export const ChainClass = /* @__PURE__ */ displayAs("Chain", Chain);
