import { type Maybe, Tree, type TreeBuilder, type TreeJson } from "@mon/tree";
import { expectTypeOf, it } from "vitest";

declare const flag: boolean;
declare const optional: string | null | undefined;
declare const untrusted: unknown;
const numbers = Tree.of(1, [Tree.leaf(2)]);

it("infers the item and drops absent values from it", () => {
  expectTypeOf(numbers).toEqualTypeOf<Tree<number>>();
  expectTypeOf(Tree.leaf(optional)).toEqualTypeOf<Tree<string>>();
  expectTypeOf(Tree.leaf(null)).toEqualTypeOf<Tree<never>>();
  expectTypeOf(Tree.of(1, [])).toEqualTypeOf<Tree<number>>();
  expectTypeOf(Tree.of(null, [numbers, Tree.leaf(undefined)])).toEqualTypeOf<Tree<number>>();
  expectTypeOf(Tree.of<number>(null, [numbers])).toEqualTypeOf<Tree<number>>();
  expectTypeOf(Tree.of("a", [numbers])).toEqualTypeOf<Tree<string | number>>();
  expectTypeOf(numbers.map(() => optional)).toEqualTypeOf<Tree<string>>();
});

it("unfolds nested data with optional children", () => {
  type Folder = { name: string; folders?: Folder[] };
  const root: Folder = { name: "/" };
  expectTypeOf(Tree.unfold(root, (folder) => folder.folders)).toEqualTypeOf<Tree<Folder>>();
  expectTypeOf(Tree.unfold(1, (n) => (n < 4 ? [n + 1] : []))).toEqualTypeOf<Tree<number>>();
});

it("types what is read from it", () => {
  expectTypeOf(numbers.item()).toEqualTypeOf<Maybe<number>>();
  expectTypeOf(numbers.subTrees()).toEqualTypeOf<readonly Tree<number>[]>();
  expectTypeOf(numbers.find((n) => n > 1)).toEqualTypeOf<Maybe<Tree<number>>>();
  expectTypeOf([...numbers, ...numbers.breadthFirst()]).toEqualTypeOf<number[]>();
  expectTypeOf(numbers.fold<string>((item, texts) => item.orElse(0) + texts.join())).toEqualTypeOf<string>();
});

it("keeps the item type through JSON, and does not invent one", () => {
  expectTypeOf(numbers.toJSON()).toEqualTypeOf<TreeJson<number>>();
  expectTypeOf(Tree.from(numbers.toJSON())).toEqualTypeOf<Tree<number>>();
  expectTypeOf(Tree.from<string>(JSON.parse(""))).toEqualTypeOf<Tree<string>>();
  expectTypeOf(Tree.from(JSON.parse(""))).toEqualTypeOf<Tree<unknown>>();
  expectTypeOf(Tree.from(untrusted)).toEqualTypeOf<Tree<unknown>>();
});

it("has every method on an inferred union", () => {
  const union = flag ? numbers : Tree.leaf("a");
  expectTypeOf(union.map((item) => [item])).toEqualTypeOf<Tree<(number | string)[]>>();
  expectTypeOf(union.fold<boolean>((item) => item.present)).toEqualTypeOf<boolean>();
  expectTypeOf(union.find((item) => item === 1).present).toEqualTypeOf<boolean>();
  expectTypeOf(union.draw((item) => `${item}`)).toEqualTypeOf<string>();
});

it("is covariant, and works in generic code", () => {
  const wider: Tree<number | string> = numbers;
  // @ts-expect-error An item may be a string.
  const narrower: Tree<number> = wider;
  const above = <T, U>(item: U, tree: Tree<T>, f: (item: T) => U): Tree<U> => Tree.of(item, [tree.map(f)]);
});

it("has a builder for exactly one item type", () => {
  const builder = Tree.builder(numbers);
  expectTypeOf(builder.addChild(1).select(1)).toEqualTypeOf<Maybe<TreeBuilder<number>>>();
  expectTypeOf(Tree.builder<string>().item("a").build()).toEqualTypeOf<Tree<string>>();
  // @ts-expect-error The item has the wrong type.
  builder.addChild("a");
  // @ts-expect-error A string could be added through the wider type.
  const wider: TreeBuilder<number | string> = builder;
});
