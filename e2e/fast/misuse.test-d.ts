import { Chain, FluentChain, Optional } from "@mon/chain";
import { LinkedList } from "@mon/list";
import { Maybe } from "@mon/maybe";
import { AsyncResult, Result } from "@mon/result";
import { Locker, Mutex, Transactional } from "@mon/transactional";
import { Tree } from "@mon/tree";
import { AsyncTry, Try } from "@mon/try";
import { type Newtype, newtype } from "@mon/wrapper";
import { expectTypeOf, it } from "vitest";

declare const found: Result<number, RangeError>;
declare const item: Maybe<number>;
const isAllowed = async () => false;
const deny = () => "denied";
const recover = () => Result.ok(0);

it("refuses an async test in every synchronous type", () => {
  // @ts-expect-error it would always pass
  found.filter(isAllowed, deny);
  // @ts-expect-error it would always pass
  found.maybe(isAllowed);
  // @ts-expect-error it would always match
  found.recover(isAllowed, recover);
  // @ts-expect-error it would always match
  found.onError(isAllowed, deny);
  // @ts-expect-error it would always match
  found.onErrorThrow(isAllowed, deny);
  // @ts-expect-error it would always pass
  item.filter(isAllowed);
  // @ts-expect-error it would always pass
  item.filter((n) => n > 0 && isAllowed());
  // @ts-expect-error it would always pass
  item.filter(() => AsyncResult.ok(false));
  // @ts-expect-error it would always pass
  Maybe.findFirst([1], isAllowed);
  // @ts-expect-error it would always pass
  Chain.of(1).when(isAllowed);
  // @ts-expect-error it would never pass
  Chain.of(1).whenNot(isAllowed);
  // @ts-expect-error it would always pass
  Optional.of(1).whenIn([1], isAllowed);
  // @ts-expect-error it would never pass
  Optional.of(1).whenNotIn([1], isAllowed);
  const condition = FluentChain.ofSingle<string>(String).apply(String).ifValue(1);
  // @ts-expect-error it would always pass
  condition.is(isAllowed);
  // @ts-expect-error it would always pass
  LinkedList.of(1).filter(isAllowed);
  // @ts-expect-error it would always pass
  Tree.leaf(1).find(isAllowed);
  // @ts-expect-error it would always pass
  newtype<Newtype<string, "Email">>(isAllowed);
});

it("takes a test that gives any other value, or that is generic", () => {
  expectTypeOf(item.filter((n) => n % 2)).toEqualTypeOf<Maybe<number>>();
  expectTypeOf(found.filter((n) => JSON.parse(`${n}`), deny)).toEqualTypeOf<Result<number, RangeError | string>>();
  <T>(maybe: Maybe<T>, test: (value: T) => unknown): Maybe<T> => maybe.filter(test);
  <T, U>(list: LinkedList<T>, test: (value: T) => U): LinkedList<T> => list.filter(test);
});

it("refuses a list that is still inside a Result or a Maybe", () => {
  // @ts-expect-error it is no collection
  Result.all(Result.ok([found]));
  // @ts-expect-error it is no collection
  AsyncResult.all(Result.ok([found]));
  // @ts-expect-error it is no collection
  Maybe.all(Result.ok([item]));
  // @ts-expect-error it is no collection
  Maybe.all(Maybe.just([item]));
});

it("takes an instance, a symbol key and a Maybe of one item", () => {
  const key = Symbol();
  class Form {
    age = found;
  }
  expectTypeOf(Result.all(Maybe.just(found))).toEqualTypeOf<Result<never[] | number[], RangeError>>();
  expectTypeOf(Result.all(new Form())).toEqualTypeOf<Result<{ age: number }, RangeError>>();
  expectTypeOf(Result.all({ [key]: found })).toEqualTypeOf<Result<{ [key]: number }, RangeError>>();
});

it("refuses an instance with a private field, which at run time is an item like the others", () => {
  class Form {
    age = found;
    private readonly attempts = 3;
  }
  // @ts-expect-error the number is no Result
  Result.all(new Form());
});

it("refuses every recipe in AsyncResult.gen", () => {
  const manager = { begin() {}, commit() {}, rollback() {} };
  // @ts-expect-error it is for AsyncTry.gen
  AsyncResult.gen(async function* () {
    yield* Try.ok(1);
  });
  // @ts-expect-error it is for AsyncTry.gen
  AsyncResult.gen(async function* () {
    yield* AsyncTry.ok(1);
  });
  // @ts-expect-error it is for AsyncTry.gen
  AsyncResult.gen(async function* () {
    yield* Transactional.of(() => 1);
  });
  // @ts-expect-error it is for AsyncTry.gen
  AsyncResult.gen(async function* () {
    yield* Transactional.of(() => 1).withManager(manager);
  });
  // @ts-expect-error it is for AsyncTry.gen
  AsyncResult.gen(async function* () {
    yield* Locker.of(() => 1).withLock(new Mutex());
  });
});
