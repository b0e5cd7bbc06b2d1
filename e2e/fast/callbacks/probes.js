import { Chain, ChainConfiguration, FluentChain, Guard, Optional } from "@mon/chain";
import { After, Around, Before } from "@mon/combinators";
import { CompareResult } from "@mon/compare";
import { Either } from "@mon/either";
import { Lazy, TailCall } from "@mon/lazy";
import { LinkedList, MergedList } from "@mon/list";
import { Maybe } from "@mon/maybe";
import { AsyncResult, error, matchError, ok, Result } from "@mon/result";
import { Locker, Mutex, TimeoutError, Transactional, transactional } from "@mon/transactional";
import { Tree } from "@mon/tree";
import { AsyncTry, each, stream, Try } from "@mon/try";
import { newtype, TypeAlias } from "@mon/wrapper";
import { vi } from "vitest";

// A probe hands the callback `f` to one operation, runs it with the options of `execute`, and gives what came out. Where an
// operation returns what `f` does, the probe puts that in an array, or a Result that passed through would seem adopted.

const nothing = () => {};
const one = () => 1;
const same = (value) => value;
const inArray = (value) => [value];
const failure = new Error("the step before failed");
const fail = () => {
  throw failure;
};

export const managerWith = (methods) => ({ begin: nothing, commit: nothing, rollback: nothing, ...methods });
const lockWith = (methods) => ({ lock: nothing, unlock: nothing, ...methods });

/** Marks a probe whose callback must give one type. The two choices are of that type, and lead to different outcomes. */
const choosing = (choices, probe) => Object.assign(probe, { choices });
const testing = (probe) => choosing([true, false], probe);

const maybe = {
  map: (f) => Maybe.just(1).map(f),
  mapNullable: (f) => Maybe.just(1).mapNullable(f),
  flatMap: choosing([Maybe.just(1), Maybe.nothing()], (f) => Maybe.just(1).flatMap(f)),
  or: choosing([Maybe.just(1), Maybe.nothing()], (f) => Maybe.nothing().or(f)),
  filter: testing((f) => Maybe.just(1).filter(f)),
  findFirst: testing((f) => Maybe.findFirst([1], f)),
  peek: (f) => Maybe.just(1).peek(f),
  ifNothing: (f) => Maybe.nothing().ifNothing(f),
  match: (f) => [Maybe.just(1).match(f, nothing)],
  orElseGet: (f) => [Maybe.nothing().orElseGet(f)],
  orElseThrow: (f) => Maybe.nothing().orElseThrow(f),
};

/** The methods that Result and AsyncResult share. `wrap` puts what one returns in an array. */
const resultMethods = (succeeded, failed, wrap) => ({
  map: (f) => succeeded.map(f),
  mapValue: (f) => succeeded.mapValue(f),
  mapError: (f) => failed.mapError(f),
  flatMap: (f) => succeeded.flatMap(f),
  andThen: (f) => succeeded.andThen(f),
  "andThen's function": (f) => succeeded.andThen(() => f),
  thenWith: choosing([nothing, fail], (f) => succeeded.thenWith(f)),
  "thenWith's function": (f) => succeeded.thenWith(() => f),
  filter: testing((f) => succeeded.filter(f, one)),
  makeError: (f) => succeeded.filter(() => false, f),
  recover: (f) => failed.recover(f),
  matcher: testing((f) => failed.recover(f, () => ok(1))),
  peek: (f) => succeeded.peek(f),
  onError: (f) => failed.onError(f),
  match: (f) => wrap(succeeded.match(f, nothing)),
  fold: (f) => wrap(failed.fold(f, nothing)),
  orElseGet: (f) => wrap(failed.orElseGet(f)),
  orElseThrow: (f) => failed.orElseThrow(f),
});

const parsing = (Type) =>
  choosing([{ value: 1 }, { issues: [{ message: "bad" }] }], (validate) => Type.parse({ "~standard": { validate } }, 1));

const result = {
  "a schema's validate": parsing(Result),
  ...resultMethods(ok(1), error(failure), inArray),
  of: (f) => Result.of(f),
  reduce: (f) => ok(1).reduce(ok(2), f),
  maybe: testing((f) => ok(1).maybe(f)),
  onErrorThrow: (f) => error(failure).onErrorThrow(f),
  fromMaybe: (f) => Result.fromMaybe(Maybe.nothing(), f),
  flatMapMaybe: (f) => Result.flatMapMaybe(ok(Maybe.just(1)), f),
  matchError: (f) => [matchError({ _tag: "Late" }, { Late: f })],
  otherwise: (f) => [matchError(failure, {}, f)],
  gen: (f) => Result.gen(f),
  fn: (f) => Result.fn(f)(),
  "gen's return": (f) =>
    Result.gen(function* () {
      yield* ok();
      return f();
    }),
};

const returning = (f) =>
  async function* () {
    yield* ok();
    return f();
  };

const asyncResult = {
  ...resultMethods(AsyncResult.ok(1), AsyncResult.error(failure), (promise) => promise.then(inArray)),
  of: (f) => AsyncResult.of(f),
  "a schema's validate": parsing(AsyncResult),
  fromPromise: (f) => AsyncResult.fromPromise(Promise.reject(failure), f),
  finally: (f) => AsyncResult.ok(1).finally(f),
  gen: (f) => AsyncResult.gen(f),
  fn: (f) => AsyncResult.fn(f)(),
  "gen's return": (f) => AsyncResult.gen(returning(f)),
};

/** The steps that all four kinds of recipe share. `run` executes one. */
const recipeSteps = (Recipe, run) => ({
  of: (f, options) => run(Recipe.of(f), options),
  map: (f, options) => run(Recipe.of(one).map(f), options),
  flatMap: (f, options) => run(Recipe.of(one).flatMap(f), options),
  peek: (f, options) => run(Recipe.of(one).peek(f), options),
  mapError: (f, options) => run(Recipe.of(fail).mapError(f), options),
  filter: testing((f, options) => run(Recipe.of(one).filter(f), options)),
  makeError: (f, options) => run(Recipe.of(one).filter(nothing, f), options),
  recover: (f, options) => run(Recipe.of(fail).recover(f), options),
  matcher: testing((f, options) => run(Recipe.of(fail).recover(f, ok), options)),
});

const generatorSteps = (Recipe, run) => ({
  gen: (f, options) => run(Recipe.gen(f), options),
  "gen's return": (f, options) => run(Recipe.gen(returning(f)), options),
});

const execute = (recipe, options) => recipe.execute(options);
const transact = (recipe, options) => recipe.withManager(managerWith()).execute(options);
const lockFor = (recipe, options) => recipe.withLock(new Mutex()).execute(options);

const trySteps = (Recipe) => ({
  ...recipeSteps(Recipe, execute),
  from: (f, options) => Recipe.from(f).execute(options),
  finally: (f, options) => Recipe.of(one).finally(f).execute(options),
  acquire: (f, options) => Recipe.using(f, inArray, nothing).execute(options),
  use: (f, options) => Recipe.using(one, f, nothing).execute(options),
  release: (f, options) => Recipe.using(one, one, f).execute(options),
  "a dispose method": (f, options) => Recipe.using(() => ({ [Symbol.dispose]: f }), one).execute(options),
  "an Executable's execute": (f, options) => Recipe.from(() => ({ execute: f })).execute(options),
});

/** The options of a retry. `retry` runs work that fails once, with the options given. */
function retryOptions(retry) {
  function failingOnce(options) {
    let attempts = 0;
    return retry(() => ++attempts > 1 || fail(), { delay: 0, when: Error, ...options });
  }
  return {
    when: testing((when) => failingOnce({ when })),
    onRetry: (onRetry) => failingOnce({ onRetry }),
    delayFor: choosing([0, 60_000], (delayFor) => failingOnce({ delayFor })),
  };
}

async function firstOf(results) {
  for await (const first of results) return first;
}

const asyncTry = {
  ...trySteps(AsyncTry),
  ...generatorSteps(AsyncTry, execute),
  ...retryOptions((work, options) => AsyncTry.of(work).retry(options).execute()),
  each: (f, options) => each([1], f, { concurrency: 1 }).execute(options),
  stream: (f) => firstOf(stream([1], f, { concurrency: 1 })),
  source: choosing([[1], [2]], (f, options) => each(f, ok, { concurrency: 1 }).execute(options)),
};

const decorated = (manager, method) => transactional(manager)(method, { kind: "method", name: "save" }).call({});
const hooking = (add, finish) => (f, options) => transact(Transactional.of((tx) => tx[add](f)).map(finish), options);

function inSavepoint(methods, step, options) {
  const manager = managerWith({ savepoint: nothing, releaseSavepoint: nothing, rollbackToSavepoint: nothing, ...methods });
  return Transactional.run(manager, () => Transactional.of(step).withManager(manager, { propagation: "savepoint" }), options);
}

/** Aborts a joined transaction in mid-step. */
function interrupting(interrupt, options) {
  const manager = managerWith({ interrupt });
  const caller = new AbortController();
  const inner = () => Transactional.run(manager, () => caller.abort(), { ...options, signal: caller.signal });
  return Transactional.run(manager, inner, options);
}

/** Has a ROLLBACK stay silent after a timeout, and skips the wait for it. */
function droppingConnection(dropConnection, options) {
  function rollback() {
    vi.useFakeTimers({ toFake: ["setTimeout"] });
    queueMicrotask(() => vi.runAllTimers().useRealTimers());
    return new Promise(nothing);
  }
  return Transactional.run(managerWith({ rollback, dropConnection }), () => error(new TimeoutError()), options);
}

const transaction = {
  ...recipeSteps(Transactional, transact),
  ...generatorSteps(Transactional, transact),
  ...retryOptions((work, retry) => Transactional.run(managerWith(), work, { retry })),
  run: (f, options) => Transactional.run(managerWith(), f, options),
  afterCommit: hooking("afterCommit", one),
  afterRollback: hooking("afterRollback", fail),
  "@transactional's method": (f) => decorated(managerWith(), f),
  "@transactional's getter": choosing([managerWith(), managerWith({ begin: fail })], (f) => decorated(f, async () => 1)),
  begin: (begin, options) => Transactional.run(managerWith({ begin }), (tx) => [tx.client], options),
  commit: (commit, options) => Transactional.run(managerWith({ commit }), one, options),
  rollback: (rollback, options) => Transactional.run(managerWith({ rollback }), fail, options),
  isRetryable: testing((isRetryable, options) => {
    let attempts = 0;
    return Transactional.run(managerWith({ isRetryable }), () => ++attempts > 1 || fail(), { ...options, retry: { delay: 0 } });
  }),
  savepoint: (savepoint, options) => inSavepoint({ savepoint }, one, options),
  releaseSavepoint: (releaseSavepoint, options) => inSavepoint({ releaseSavepoint }, one, options),
  rollbackToSavepoint: (rollbackToSavepoint, options) => inSavepoint({ rollbackToSavepoint }, fail, options),
  withGate: (withGate, options) => inSavepoint({ withGate }, (tx) => [tx.client], options),
  ownClient: (ownClient, options) => Transactional.run(managerWith({ ownClient }), (tx) => [tx.client], options),
  runSteps: (f, options) => Transactional.run(managerWith({ runSteps: (_client, steps) => steps() && f() }), one, options),
  interrupt: interrupting,
  dropConnection: droppingConnection,
};

/** Abandons a Locker's callback, which then is all that keeps the lock. */
function abandoning(stopRenewing, options) {
  const caller = new AbortController();
  const step = () => new Promise(() => caller.abort());
  return Locker.run(lockWith({ stopRenewing }), step, { ...options, signal: caller.signal });
}

const locker = {
  ...recipeSteps(Locker, lockFor),
  ...generatorSteps(Locker, lockFor),
  run: (f, options) => Locker.run(new Mutex(), f, options),
  "withLock's supplier": choosing([lockWith(), lockWith({ lock: fail })], (f, options) => Locker.run(f, one, options)),
  lock: (lock, options) => Locker.run(lockWith({ lock }), ({ lease }) => [lease], options),
  unlock: (unlock, options) => Locker.run(lockWith({ unlock }), one, options),
  stopRenewing: abandoning,
  isHeld: testing((isHeld, options) => Locker.run(lockWith({ isHeld }), one, options)),
};

const item = Chain.of(1);
const holds = item.when(one);
const guardFailed = Guard.call(fail);
const builder = FluentChain.ofSingle(same);

/** Runs a step while debugging and logging are on, and gives what was logged. */
function logging(step) {
  const lines = [];
  ChainConfiguration.setDebugging(true);
  ChainConfiguration.setLogging(true);
  ChainConfiguration.setInfoLogger((_tag, payload) => lines.push(payload));
  try {
    step();
    return lines;
  } finally {
    ChainConfiguration.reset();
  }
}

const chain = {
  from: (f) => [Chain.from(f).call()],
  map: (f) => [item.map(f).call()],
  to: (f) => [item.to(f).call()],
  pair: (f) => item.pair(f).call(),
  flatMap: (f) => [item.flatMap(f)],
  apply: (f) => [item.apply(f).call()],
  invoke: (f) => [item.invoke(f).call()],
  debug: (f) => logging(() => item.debug(f)),
  lazyMap: (f) => [item.lazyMap(f).call()],
  lazyApply: (f) => [item.lazyApply(f).call()],
  when: testing((f) => item.when(f).thenTo(1).toMaybe()),
  whenNot: testing((f) => item.whenNot(f).thenTo(1).toMaybe()),
  whenIn: testing((f) => item.whenIn([1], f).thenTo(1).toMaybe()),
  whenNotIn: testing((f) => item.whenNotIn([1], f).thenTo(1).toMaybe()),
  thenMap: (f) => holds.thenMap(f).toMaybe(),
  thenTo: (f) => holds.thenTo(f).toMaybe(),
  thenApply: (f) => [holds.thenApply(f).call()],
  message: (f) => logging(() => item.log("tag").message(f).info()),
  logger: (f) =>
    logging(() => {
      ChainConfiguration.setInfoLogger(f);
      item.log("tag").info("text");
    }),
};

const outcomeOf = async (decorated) => [await decorated()];

class Id extends TypeAlias {}

/** For each type, a probe of each callback that it takes, under the names that the manual's table uses. */
export const probes = {
  Maybe: maybe,
  Result: result,
  AsyncResult: asyncResult,
  Try: trySteps(Try),
  AsyncTry: asyncTry,
  Transactional: transaction,
  Locker: locker,
  execute: { onCleanupError: (onCleanupError) => AsyncTry.of(fail).finally(fail).execute({ onCleanupError }) },
  Chain: chain,
  Optional: { map: (f) => Optional.of(1).map(f).toMaybe() },
  Guard: {
    call: (f) => Guard.call(f).toResult(),
    guardMap: (f) => item.guardMap(f).toResult(),
    guard: (f) => item.guard(f).toResult(),
    onErrorReturn: (f) => [guardFailed.onErrorReturn(f).call()],
    onErrorMap: (f) => guardFailed.onErrorMap(f).toMaybe(),
    onError: (f) => [guardFailed.onError(f)],
  },
  Collector: {
    map: (f) => item.collect().map(f).toList().call(),
    forEach: (f) => item.collect().forEach(f).toList().call(),
    reduce: (f) => [item.and(2).reduce(f).call()],
    flatMap: (f) => [item.collect().flatMap(f)],
  },
  FluentChain: {
    of: (f) => [FluentChain.of(f).chain(1)],
    map: (f) => [builder.map(f).chain(1)],
    chain: (f) => [builder.chain(f)],
    setter: (f) => [builder.applyIfNotNull(f, 1).chain(1)],
    supplier: (f) => builder.applyIfNotNull((_, value) => [value], f).chain(1),
    "applyIfPresent's supplier": choosing([Maybe.just(1), Maybe.nothing()], (f) => builder.applyIfPresent(inArray, f).chain(1)),
    is: testing((f) => builder.apply(inArray).ifValue(1).is(f).chain(1)),
  },
  Either: {
    mapLeft: (f) => Either.left(1).mapLeft(f),
    mapRight: (f) => Either.right(1).mapRight(f),
    flatMapLeft: choosing([Either.left(1), Either.right(1)], (f) => Either.left(1).flatMapLeft(f)),
    flatMapRight: choosing([Either.left(1), Either.right(1)], (f) => Either.right(1).flatMapRight(f)),
    match: (f) => [Either.left(1).match(f, nothing)],
  },
  Lazy: {
    of: (f) => [Lazy.of(f).value()],
    map: (f) => [Lazy.of(one).map(f).value()],
    apply: (f) => [Lazy.of(one).apply(f).value()],
    flatMap: choosing([Lazy.of(one), Lazy.of(nothing)], (f) => [Lazy.of(one).flatMap(f).value()]),
    async: (f) => Lazy.async(f).value().then(inArray),
  },
  AsyncLazy: { map: (f) => Lazy.async(one).map(f).value().then(inArray) },
  TailCall: {
    map: (f) => [TailCall.complete(1).map(f).execute()],
    next: choosing([TailCall.complete(1), TailCall.complete(2)], (f) => [TailCall.next(f).execute()]),
    flatMap: choosing([TailCall.complete(1), TailCall.complete(2)], (f) => [TailCall.complete(1).flatMap(f).execute()]),
  },
  Tree: {
    map: (f) => Tree.leaf(1).map(f).item(),
    fold: (f) => [Tree.leaf(1).fold(f)],
    find: testing((f) => Tree.leaf(1).find(f).present),
    unfold: choosing([[], [2]], (f) => Tree.unfold(1, (parent) => (parent === 1 ? f() : [])).count()),
    draw: choosing(["a", "b"], (f) => Tree.leaf(1).draw(f)),
  },
  LinkedList: {
    map: (f) => LinkedList.of(1).map(f).toArray(),
    filter: testing((f) => LinkedList.of(1).filter(f).size()),
    forEach: (f) => [LinkedList.of(1).forEach(f)],
  },
  MergedList: { forEach: (f) => [MergedList.of([1]).forEach(f)] },
  "an item": {
    equals: testing((equals) => LinkedList.of({ equals }).contains({ equals })),
    compareTo: choosing([1, -1], (compareTo) => CompareResult.compare({ compareTo }, { compareTo }).get()),
  },
  CompareResult: {
    key: choosing([1, undefined], (f) => CompareResult.compare(1, 2, f).get()),
    fold: (f) => [CompareResult.compare(1, 2).fold(nothing, f)],
  },
  Before: { hook: (f) => Before.decorate(f, one)(), fn: (f) => outcomeOf(Before.decorate(one, f)) },
  After: { hook: (f) => After.decorate(one, f)(), fn: (f) => outcomeOf(After.decorate(f, one)) },
  Around: {
    hook: (f) => Around.decorate(one, (executable) => executable.execute() && f())(),
    fn: (f) => outcomeOf(Around.decorate(f, (executable) => executable.execute())),
  },
  TypeAlias: { map: (f) => [new Id(1).map(f)], flatMap: (f) => [new Id(1).flatMap(f)] },
  newtype: { isValid: testing((f) => newtype(f).is(1)) },
};
