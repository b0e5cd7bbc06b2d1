import { Chain, type Collector, type DeferredChain, Guard, type Maybe, Optional, type Result } from "@mon/chain";
import { expectTypeOf, it } from "vitest";

declare const flag: boolean;
declare const text: string | null;
declare const mixed: string | number;

it("follows the item through a Chain", () => {
  expectTypeOf(Chain.of(1).map(String).apply(String)).toEqualTypeOf<Chain<string>>();
  expectTypeOf(Chain.call(() => text).call()).toEqualTypeOf<string | null>();
  expectTypeOf(Chain.of(1).flatMap((n) => [n])).toEqualTypeOf<number[]>();
  expectTypeOf(Chain.of(text).defaultIfEmpty(0)).toEqualTypeOf<Chain<string | number>>();
  expectTypeOf(Chain.of(text).toMaybe()).toEqualTypeOf<Maybe<string>>();
  expectTypeOf(Chain.of(1).lazyApply(String).map(String)).toEqualTypeOf<DeferredChain<string>>();
});

it("sees through a supplier", () => {
  expectTypeOf(Chain.of(1).to("a")).toEqualTypeOf<Chain<string>>();
  expectTypeOf(Chain.of(1).to(() => text)).toEqualTypeOf<Chain<string | null>>();
  expectTypeOf(
    Chain.of(1)
      .to(() => Math.abs)
      .call(),
  ).toEqualTypeOf<typeof Math.abs>();
  expectTypeOf(Chain.of(1).pair("a")).toEqualTypeOf<Chain<[number, string]>>();
  expectTypeOf(Chain.of(text).pair((item) => [item])).toEqualTypeOf<Chain<[string | null, (string | null)[]]>>();
  // @ts-expect-error: a function is always called, and this one needs an argument
  Chain.of(1).to(Math.abs);
});

it("keeps absent values out of an Optional's type", () => {
  expectTypeOf(Optional.of(text)).toEqualTypeOf<Optional<string>>();
  expectTypeOf(Optional.of<string>(null)).toEqualTypeOf<Optional<string>>();
  expectTypeOf(Optional.of(null).defaultIfEmpty(1)).toEqualTypeOf<Chain<number>>();
  expectTypeOf(Optional.of(undefined).defaultIfEmpty(1)).toEqualTypeOf<Chain<number>>();
  expectTypeOf(
    Chain.optional(1)
      .map(() => text)
      .callOrCrash(),
  ).toEqualTypeOf<string>();
  expectTypeOf(Optional.of(1).to(() => text)).toEqualTypeOf<Optional<string>>();
  // @ts-expect-error: it may be empty
  Optional.of(1).call();
});

it("returns from a Condition and a Logger to where they came from", () => {
  expectTypeOf(
    Chain.of(1)
      .when((n) => n > 0)
      .thenApply(String),
  ).toEqualTypeOf<Chain<number>>();
  expectTypeOf(Optional.of(1).whenIn([1]).invoke(Date)).toEqualTypeOf<Optional<number>>();
  expectTypeOf(
    Chain.of(1)
      .whenNot(Boolean)
      .thenTo(() => text),
  ).toEqualTypeOf<Optional<string>>();
  expectTypeOf(
    Chain.of(text)
      .log("a")
      .message((item) => item.length)
      .info(),
  ).toEqualTypeOf<Chain<string | null>>();
  expectTypeOf(Optional.of(1).log("a").error("oops")).toEqualTypeOf<Optional<number>>();
});

it("narrows the item for the step after a test", () => {
  expectTypeOf(
    Chain.of(mixed)
      .when((item): item is string => item !== 0)
      .thenMap((item) => item),
  ).toEqualTypeOf<Optional<string>>();
  expectTypeOf(
    Chain.of(text)
      .whenNotEmpty()
      .thenMap((item) => [item]),
  ).toEqualTypeOf<Optional<string[]>>();
});

it("types a Guard", () => {
  const guard = Chain.of(1)
    .guard(String)
    .guardMap((n) => [n]);
  expectTypeOf(guard.toResult()).toEqualTypeOf<Result<number[], Error>>();
  expectTypeOf(guard.onErrorReturnItem(null)).toEqualTypeOf<Chain<number[] | null>>();
  expectTypeOf(guard.onErrorReturn((error) => error)).toEqualTypeOf<Chain<number[] | Error>>();
  expectTypeOf(guard.onErrorMap((error) => error.stack)).toEqualTypeOf<Optional<string>>();
  expectTypeOf(guard.onError(String)).toEqualTypeOf<void>();
});

it("refuses a promise in a Guard, but not any, never or a type parameter", () => {
  // @ts-expect-error: use AsyncTry
  Guard.call(async () => 1);
  // @ts-expect-error: use AsyncTry
  Chain.of(1).guard(async () => {});
  // @ts-expect-error: use AsyncTry
  Chain.of(1).guardMap((n) => Promise.resolve(n));
  // @ts-expect-error: use AsyncTry
  Guard.call(Date).guard(async () => {});
  // @ts-expect-error: use AsyncTry
  Guard.call(Date).guardMap(async () => 1);
  Guard.call(() => JSON.parse("1")).guard(() => {
    throw new Error("always");
  });
  const generic = <T, U>(chain: Chain<T>, f: (item: T) => U): Guard<U> => chain.guardMap(f);
});

it("types a Collector", () => {
  const collected = <T>(item: T) => Chain.of(item);
  expectTypeOf(Chain.of(1).and(text).and(2)).toEqualTypeOf<Collector<number | string>>();
  expectTypeOf(collected(new Set([text])).collect()).toEqualTypeOf<Collector<string>>();
  expectTypeOf(collected(text).collect()).toEqualTypeOf<Collector<string>>();
  expectTypeOf(collected(Chain.of(1).toMaybe()).collect().toList().call()).toEqualTypeOf<Maybe<number>[]>();
  expectTypeOf(collected(Guard.call(Date).toResult()).collect().toList().call()).toEqualTypeOf<Result<string>[]>();
  expectTypeOf(
    Chain.of(1)
      .and(2)
      .reduce((a, b) => a + b),
  ).toEqualTypeOf<Chain<number | undefined>>();
  expectTypeOf(
    Chain.of(1)
      .and(2)
      .map(() => text)
      .flatMap((items) => items),
  ).toEqualTypeOf<string[]>();
});

it("is callable on an inferred union", () => {
  type Item = number | string;
  const chain = flag ? Chain.of(1) : Chain.of("a");
  expectTypeOf(chain.apply((item) => item.toString()).map((item) => item)).toEqualTypeOf<Chain<Item>>();
  expectTypeOf(chain.pair((item) => item)).toEqualTypeOf<Chain<[Item, Item]>>();
  expectTypeOf(chain.to(() => flag).call()).toEqualTypeOf<boolean>();
  expectTypeOf(chain.defaultIfEmpty(0).call()).toEqualTypeOf<Item>();
  expectTypeOf(chain.when((item) => item !== 0).thenMap((item) => item)).toEqualTypeOf<Optional<Item>>();
  expectTypeOf(chain.whenNot((item) => item !== 0).thenMap((item) => item)).toEqualTypeOf<Optional<Item>>();
  expectTypeOf(
    chain
      .whenIn([1], (item, other) => item === other)
      .thenApply(String)
      .call(),
  ).toEqualTypeOf<Item>();
  expectTypeOf(chain.guard((item) => item).guardMap((item) => item)).toEqualTypeOf<Guard<Item>>();
  expectTypeOf(chain.guard(String).onErrorMap((error) => error.name)).toEqualTypeOf<Optional<string>>();
  expectTypeOf(chain.lazyApply(String).map((item) => item)).toEqualTypeOf<DeferredChain<Item>>();
  expectTypeOf(chain.and(null).reduce((first) => first)).toEqualTypeOf<Chain<Item | undefined>>();
  expectTypeOf(
    chain
      .log("a")
      .message((item) => item)
      .info()
      .call(),
  ).toEqualTypeOf<Item>();
  expectTypeOf((flag ? Optional.of(1) : Optional.of("a")).map((item) => item)).toEqualTypeOf<Optional<Item>>();
});

it("works in generic code, and is covariant", () => {
  const keep = <T>(chain: Chain<T>, test: (item: T) => boolean): Chain<[T, T]> =>
    chain
      .when(test)
      .thenApply(test)
      .pair((item) => item);
  const last = <T>(collector: Collector<T>): T | undefined => collector.reduce((_, item) => item).call();
  type Family<T> = [Chain<T>, Optional<T>, Guard<T>, Collector<T>, DeferredChain<T>];
  const widen = (family: Family<RangeError & { code: 1 }>): Family<Error> => family;
  // @ts-expect-error: not the other way
  const narrow = (chain: Chain<string | number>): Chain<string> => chain;
});
