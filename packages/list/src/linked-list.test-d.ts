import { LinkedList, type Maybe } from "@mon/list";
import { expectTypeOf, it } from "vitest";

declare const flag: boolean;
const numbers = LinkedList.from([1, 2]);

it("infers the element, and widens it with what is added", () => {
  expectTypeOf(numbers).toEqualTypeOf<LinkedList<number>>();
  expectTypeOf(LinkedList.empty()).toEqualTypeOf<LinkedList<never>>();
  expectTypeOf(LinkedList.empty().add(1)).toEqualTypeOf<LinkedList<number>>();
  expectTypeOf(numbers.addAll(["a"])).toEqualTypeOf<LinkedList<number | string>>();
  expectTypeOf(numbers.add(numbers)).toEqualTypeOf<LinkedList<number | LinkedList<number>>>();
  expectTypeOf(numbers.addList(numbers)).toEqualTypeOf<LinkedList<number>>();
  expectTypeOf([...numbers]).toEqualTypeOf<number[]>();
  // @ts-expect-error An array is no LinkedList.
  numbers.addList([1]);
});

it("drops absent elements from headOptional, and narrows with a type guard", () => {
  const list = LinkedList.ofAll([1, null]);
  expectTypeOf(list.head()).toEqualTypeOf<number | null>();
  expectTypeOf(list.headOptional()).toEqualTypeOf<Maybe<number>>();
  expectTypeOf(list.filter((n): n is number => n !== null)).toEqualTypeOf<LinkedList<number>>();
});

it("has every method on an inferred union", () => {
  const union = flag ? numbers : LinkedList.of("a");
  expectTypeOf(union.map((element) => [element])).toEqualTypeOf<LinkedList<(number | string)[]>>();
  expectTypeOf(union.filter((element) => element)).toEqualTypeOf<LinkedList<number | string>>();
  expectTypeOf(union.add(flag).addAll([1]).addList(numbers).head()).toEqualTypeOf<number | string | boolean>();
  union.forEach((element) => expectTypeOf(element).toEqualTypeOf<number | string>());
});

it("is covariant, and works in generic code", () => {
  const wider: LinkedList<number | string> = numbers;
  // @ts-expect-error An element may be a string.
  const narrower: LinkedList<number> = wider;
  const literals: LinkedList<"a" | "b"> = LinkedList.of<"a" | "b">("a").add("b");
  const moveToFront = <T>(list: LinkedList<T>, element: T): LinkedList<T> =>
    list.filter((other) => other !== element).add(element);
});
