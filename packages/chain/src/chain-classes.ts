import {
  type Callback,
  checkFunction,
  error,
  isMaybe,
  isResult,
  maybe,
  NoSuchElementError,
  ok,
  passes,
  requireIterable,
  requireSync,
  type Result,
  sameItem,
  toError,
} from "@mon/core";
import { isAbsent, supplied } from "./arguments.js";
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
    if (!this.skips()) checkFunction("Chain.apply", effect)(this.item);
    return this;
  }
  act(effect: Callback) {
    return this.apply(effect);
  }
  invoke(action: Callback) {
    return this.apply(() => checkFunction("Chain.invoke", action)());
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
    return new ConditionClass(this, !this.skips() && holdsFor(this.item, "Chain.when", predicate));
  }
  whenNot(predicate: Callback) {
    return this.when((item) => !holdsFor(item, "Chain.whenNot", predicate));
  }
  whenIn(candidates: unknown, same?: Callback) {
    return this.when((item) => isAmong("Chain.whenIn", item, candidates, same));
  }
  whenNotIn(candidates: unknown, same?: Callback) {
    return this.whenNot((item) => isAmong("Chain.whenNotIn", item, candidates, same));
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
    return new ChainClass(checkFunction("Chain.map", f)(this.item));
  }
  flatMap(f: Callback) {
    return checkFunction("Chain.flatMap", f)(this.item);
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
    return this.skips() ? this : optionalOf(checkFunction("Optional.map", f)(this.item));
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
    return this.thenApply(() => checkFunction("Condition.invoke", action)());
  }
  thenMap(f: Callback) {
    return optionalOf(this.holds ? checkFunction("Condition.thenMap", f)(this.source.item) : undefined);
  }
  thenTo(value: unknown) {
    return this.thenMap(() => supplied(value));
  }
}

class Guard {
  constructor(readonly result: Result<unknown>) {}

  guard(effect: Callback): Guard {
    const next = attempt(this, "Guard.guard", effect);
    return next.result.ok ? this : next;
  }
  guardMap(f: Callback): Guard {
    return attempt(this, "Guard.guardMap", f);
  }
  onErrorReturnItem(fallback: unknown): Chain {
    return new ChainClass(this.result.orElse(fallback));
  }
  onErrorReturn(f: Callback): Chain {
    return new ChainClass(this.result.orElseGet((failure) => checkFunction("Guard.onErrorReturn", f)(failure)));
  }
  onErrorMap(value: unknown) {
    return optionalOf(this.result.ok ? undefined : supplied(value, this.result.error));
  }
  onError(f: Callback) {
    if (!this.result.ok) checkFunction("Guard.onError", f)(this.result.error);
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
    return collectorOf(this.items.map((item) => checkFunction("Collector.map", f)(item)));
  }
  forEach(effect: Callback) {
    for (const item of this.items) checkFunction("Collector.forEach", effect)(item);
    return this;
  }
  reduce(op: Callback): Chain {
    return new ChainClass(this.#trail && this.items.reduce((total, item) => checkFunction("Collector.reduce", op)(total, item)));
  }
  toList(): Chain {
    return new ChainClass(this.items);
  }
  flatMap(f: Callback) {
    return checkFunction("Collector.flatMap", f)(this.items);
  }
}

function attempt(guard: Guard, operation: string, f: Callback): Guard {
  checkFunction(operation, f);
  if (!guard.result.ok) return guard;
  try {
    return new GuardClass(ok(requireSync(f(guard.result.value), "AsyncTry", operation)));
  } catch (thrown) {
    return new GuardClass(error(toError(thrown)));
  }
}

function holdsFor(item: unknown, operation: string, predicate: Callback): boolean {
  return passes(operation, checkFunction(operation, predicate)(item));
}

function isIterable(value: unknown): value is Iterable<unknown> {
  // Reading a method is safe on every value but an absent one.
  return typeof (value as Partial<Iterable<unknown>> | undefined)?.[Symbol.iterator] === "function";
}

function isAmong(operation: string, item: unknown, candidates: unknown, same: Callback = sameItem): boolean {
  for (const candidate of requireIterable(candidates, operation, "an iterable of candidates")) {
    if (passes(operation, checkFunction(operation, same)(item, candidate))) return true;
  }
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
