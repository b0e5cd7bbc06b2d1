import { createRequire } from "node:module";
import { describe, expect, it } from "vitest";

const names = [
  "chain",
  "combinators",
  "compare",
  "either",
  "lazy",
  "list",
  "maybe",
  "result",
  "transactional",
  "tree",
  "try",
  "wrapper",
];
const require = createRequire(import.meta.url);

async function load(isRequired) {
  const modules = await Promise.all(
    names.map((name, index) => (isRequired(index) ? require(`@mon/${name}`) : import(`@mon/${name}`))),
  );
  return Object.assign({}, ...modules);
}

describe.each([
  ["ESM", await load(() => false)],
  ["CJS", await load(() => true)],
  ["ESM beside CJS", await load((index) => index % 2 === 0)],
])("the built packages, as %s", (_, mon) => {
  const { After, AsyncResult, AsyncTry, Chain, CompareResult, Either, FluentChain, Guard, Lazy, LinkedList, Locker } = mon;
  const { matchError, Maybe, MergedList, Mutex, newtype, Result, TaggedError, TailCall, Transactional, Tree, Try } = mon;

  it("hand out Maybes that all the others take", () => {
    const maybes = [
      Tree.leaf(1).item(),
      LinkedList.of(1).headOptional(),
      Either.right(1).getRight(),
      Chain.optional(1).toMaybe(),
      CompareResult.compare(2, 1).get(),
      Result.toMaybe(Result.ok(1)),
      Maybe.findFirst(MergedList.of([], [1, 2])),
    ];
    const total = FluentChain.ofSingle((sum) => sum).applyIfPresent((sum, ones) => sum + ones.length, Maybe.all(maybes));

    expect(maybes.every(Maybe.is)).toBe(true);
    expect(Result.all(maybes.map((maybe) => Result.fromMaybe(maybe, () => "none"))).value).toEqual(Array(7).fill(1));
    expect(total.chain(() => 0)).toBe(7);
  });

  it("hand out Results that all the others take", async () => {
    const results = [Try.of(() => 1).execute(), Either.right(1).toResult(), Guard.call(() => 1).toResult(), newtype().parse(1)];
    const sum = Result.gen(function* () {
      let total = 0;
      for (const result of results) total += yield* Either.fromResult(result).toResult();
      return total;
    });
    const doubled = AsyncTry.from(() => AsyncResult.from(sum).mapValue((total) => total * 2));

    expect((await AsyncResult.from(doubled.execute())).value).toBe(8);
  });

  it("carry a tagged error out of a transaction, under a lock and a retry", async () => {
    class TooDeep extends TaggedError("TooDeep") {}
    const log = [];
    const manager = { begin() {}, commit: () => log.push("commit"), rollback: () => log.push("rollback") };
    const depthOf = (tree) =>
      tree.subTrees().reduce((_, child) => TailCall.next(() => depthOf(child)).map((n) => n + 1), TailCall.complete(1));
    const menu = Lazy.of(() => Tree.unfold(3, (level) => (level > 1 ? [level - 1] : [])));
    const check = After.decorate(
      (depth) => (depth > 2 ? Result.error(new TooDeep({ depth })) : Result.ok(depth)),
      (depth) => log.push(`checked ${depth}`),
    );
    const save = Transactional.of(() => depthOf(menu.value()).execute())
      .map(check)
      .withManager(manager);
    const locked = Locker.of(() => {})
      .flatMap(() => save)
      .withLock(new Mutex());

    const result = await AsyncTry.from(() => locked)
      .retry({ attempts: 2, delay: 0, when: "TooDeep" })
      .execute();

    expect(matchError(Result.from(structuredClone(Result.toPlain(result))).error, { TooDeep: ({ depth }) => depth })).toBe(3);
    expect(log).toEqual(["checked 3", "rollback", "checked 3", "rollback"]);
  });

  it("do not retry a transaction whose COMMIT outlasted a timeout", async () => {
    let commits = 0;
    let signal;
    const commit = () => new Promise((resolve) => signal.addEventListener("abort", resolve)).then(() => commits++);
    const save = Transactional.of((tx) => void (signal = tx.signal)).withManager({ begin() {}, commit, rollback() {} });

    const result = await AsyncTry.from(() => save)
      .map(String)
      .timeout(20)
      .retry({ delay: 0 })
      .execute();

    expect([result.error.name, commits]).toEqual(["TimeoutError", 1]);
  });

  it("know each other's errors", () => {
    const thrown = Result.of(() => LinkedList.empty().head());

    expect(
      Try.from(() => thrown)
        .recover(mon.NoSuchElementError, () => Result.ok("empty"))
        .execute().value,
    ).toBe("empty");
  });
});
