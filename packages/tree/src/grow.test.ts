import { describe, expect, it } from "vitest";
import { Tree } from "./index.js";

const { leaf, of } = Tree;

describe("Tree.unfold", () => {
  it("builds from nested data, where absent children mean none", () => {
    const children = new Map<string | null, Iterable<string>>([
      [null, ["a", "b"]],
      ["a", new Set(["c"])],
    ]);
    expect(Tree.unfold<string | null>(null, (id) => children.get(id))).toEqual(of(null, [of("a", [leaf("c")]), leaf("b")]));
  });

  it("accepts an item in several places, at any depth, if it is not below itself", () => {
    const children: Record<string, string[]> = { a: ["x", "b", "x"], b: ["c"], c: ["x"], x: ["y"] };
    expect([...Tree.unfold("a", (id) => children[id])].join("")).toBe("axybcxyxy");
  });

  it("refuses an item that is its own ancestor", () => {
    const folder = { children: [] as unknown[] };
    folder.children.push({ children: [] }, { children: [folder] });
    expect(() => Tree.unfold(folder, (item) => item.children as never)).toThrow(/cycle, as an item is its own ancestor/);
    expect(() => Tree.unfold(0, (n) => [(n + 1) % 3])).toThrow("its own ancestor: 0");
    expect(() => Tree.unfold(NaN, (n) => [n])).toThrow(TypeError);
  });

  it("refuses children that are not iterable", () => {
    expect(() => Tree.unfold(1, () => 7 as never)).toThrow(new TypeError("Tree.unfold: expected an iterable of children, got 7"));
  });
});

describe("the stored format", () => {
  it("is read and written the same in every release", () => {
    const stored = '{"item":"a","subTrees":[{"subTrees":[{"item":0,"subTrees":[]}]},{"item":{"subTrees":1},"subTrees":[]}]}';
    const tree = of<unknown>("a", [of(null, [leaf(0)]), leaf({ subTrees: 1 })]);
    expect(JSON.stringify(tree)).toBe(stored);
    expect(Tree.from(JSON.parse(stored))).toEqual(tree);
  });

  it("reads a null item as none, ignores other keys, and leaves its input alone", () => {
    const json = { item: null, id: 7, subTrees: [{ subTrees: [] }] };
    const tree = Tree.from(json);
    json.subTrees.pop();
    expect(tree).toEqual(of(null, [leaf(null)]));
    expect(Tree.from(tree)).toBe(tree);
  });

  it.each([
    [null, "at root, expected a plain object { item?, subTrees }, got null"],
    ["{}", 'at root, expected a plain object { item?, subTrees }, got "{}"'],
    [[], "at root, expected a plain object { item?, subTrees }, got an array"],
    [{ item: 1, children: [] }, "at root, expected subTrees to be an array, got undefined"],
    [{ subTrees: "ab" }, 'at root, expected subTrees to be an array, got "ab"'],
    [
      { subTrees: [{ subTrees: [{ subTrees: [] }] }, { subTrees: [7] }] },
      "at root.subTrees[1].subTrees[0], expected a plain object { item?, subTrees }, got 7",
    ],
  ])("says where %j is malformed", (json, message) => {
    expect(() => Tree.from(json)).toThrow(new TypeError(`Tree.from: ${message}`));
  });

  it("keeps the message short for a fault far down", () => {
    let json: unknown = 7;
    for (let depth = 0; depth < 1_000; depth++) json = { subTrees: [json] };
    expect(() => Tree.from(json)).toThrow(`at depth 1000, …${".subTrees[0]".repeat(5)}, expected`);
  });

  it("refuses a node that contains itself", () => {
    const json = { subTrees: [] as unknown[] };
    json.subTrees.push(json);
    expect(() => Tree.from(json)).toThrow("Tree.from: at root.subTrees[0], found a cycle, as the node is its own ancestor");
  });
});
