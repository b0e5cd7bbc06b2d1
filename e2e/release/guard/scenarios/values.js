import assert from "node:assert/strict";
import { forever, valueOf } from "./props.js";

const throughJson = (value) => JSON.parse(JSON.stringify(value));

export default {
  "Results and Maybes pass between them"(outer, inner) {
    assert.ok(outer.Result.is(inner.Result.ok(1)) && outer.Maybe.is(inner.Maybe.just(1)));
    const sum = outer.Result.gen(function* () {
      return inner.Result.ok((yield* inner.Result.ok(1)) + (yield* outer.Result.ok(2).flatMap(inner.Result.ok)));
    });
    assert.equal(valueOf(sum), 3);
    assert.equal(outer.Result.all([inner.Result.ok(1), inner.Result.error("late")]).error, "late");
    assert.deepEqual(outer.Maybe.all([inner.Maybe.just(1), outer.Maybe.just(2)]).toOptional(), [1, 2]);
    assert.equal(outer.Maybe.just(1).flatMap(inner.Maybe.nothing).present, false);
    assert.equal(valueOf(outer.Result.fromMaybe(inner.Maybe.just(1), () => "none")), 1);
  },

  async "an AsyncResult is a step of the other's"(outer, inner) {
    const sum = outer.AsyncResult.gen(async function* () {
      return (yield* inner.AsyncResult.of(async () => 1)) + 1;
    }).flatMap((count) => inner.AsyncResult.of(async () => count + 1));
    assert.equal(valueOf(await sum), 3);
  },

  async "each knows the other's errors"(outer, inner) {
    const names = ["NoSuchElement", "ThrownValue", "ErrorResult", "UnexpectedErrorResult", "Timeout", "CommitUnknown"]
      .concat("RolledBack", "TransactionClosed", "Propagation", "LockBusy", "LockLost")
      .map((name) => `${name}Error`);
    for (const name of names) {
      const classes = names.filter((other) => new inner[name]() instanceof outer[other]);
      assert.deepEqual(classes, [name]);
    }
    const late = inner.AsyncTry.of(forever).timeout(1);
    assert.equal(valueOf(await late.recover(outer.TimeoutError, () => outer.Result.ok("late")).execute()), "late");
  },

  "a Lazy and a TailCall nest in the other's to any depth"(outer, inner) {
    const releaseAt = (depth) => (depth % 2 ? inner : outer);
    const lazy = (depth) =>
      releaseAt(depth)
        .Lazy.defer(() => depth)
        .flatMap(() => (depth ? lazy(depth - 1) : inner.Lazy.defer(() => 0)))
        .map((n) => n + 1);
    const call = (depth) =>
      depth
        ? releaseAt(depth)
            .TailCall.next(() => call(depth - 1))
            .map((n) => n + 1)
        : inner.TailCall.complete(0);
    assert.equal(lazy(20_000).value(), 20_001);
    assert.equal(outer.TailCall.next(() => call(20_000)).execute(), 20_000);
  },

  "an Either, a list and a tree are taken by the other's"(outer, inner) {
    assert.equal(outer.Either.right(1).flatMap(inner.Either.left).side, "left");
    assert.ok(outer.LinkedList.from([1, 2]).equals(inner.LinkedList.from([1, 2])));
    assert.equal(
      outer.LinkedList.of(1)
        .addList(inner.LinkedList.from([2, 3]))
        .size(),
      3,
    );
    const tree = outer.Tree.of(1, [inner.Tree.of(2, [outer.Tree.leaf(3)])]);
    assert.equal(tree.count(), 3);
    assert.ok(tree.equals(inner.Tree.of(1, [outer.Tree.of(2, [inner.Tree.leaf(3)])])));
  },

  "what toPlain stores is the same, and the other opens it"(outer, inner) {
    class OutOfStock extends inner.TaggedError("OutOfStock") {}
    const driverError = Object.assign(new RangeError("far"), { code: "E1", password: "secret" });
    const stored = [
      [inner.Result.ok({ id: 8 }), '{"ok":true,"value":{"id":8}}'],
      [inner.Result.ok(), '{"ok":true}'],
      [inner.Result.error(["late", new Date(0)]), '{"ok":false,"error":["late","1970-01-01T00:00:00.000Z"]}'],
      [
        inner.Result.error(new OutOfStock({ left: 3 })),
        '{"ok":false,"error":{"name":"OutOfStock","message":"","_tag":"OutOfStock","left":3}}',
      ],
      [
        inner.Result.error(new inner.CommitUnknownError("lost", { cause: driverError })),
        '{"ok":false,"error":{"name":"CommitUnknownError","message":"lost","_tag":"CommitUnknownError","retryable":false,' +
          '"cause":{"name":"RangeError","message":"far","code":"E1"}}}',
      ],
    ];
    for (const [result, text] of stored) {
      for (const writer of [inner, outer]) assert.deepEqual(throughJson(writer.Result.toPlain(result)), JSON.parse(text));
      const opened = outer.Result.from(JSON.parse(text));
      assert.ok(outer.Result.is(opened));
      assert.deepEqual(throughJson(opened), JSON.parse(text));
    }
  },

  "what JSON.stringify stores is the same, and the other opens it"(outer, inner) {
    class Cents extends inner.TypeAlias {}
    const tree = inner.Tree.of("root", [inner.Tree.leaf("leaf"), inner.Tree.builder().build()]);
    const values = [
      tree,
      inner.LinkedList.from([1, 2]),
      inner.MergedList.of([1], [2]),
      new Cents(5),
      inner.Maybe.just(1),
      inner.Maybe.nothing(),
    ];
    const stored = throughJson(values);

    assert.deepEqual(stored, [
      { item: "root", subTrees: [{ item: "leaf", subTrees: [] }, { subTrees: [] }] },
      [1, 2],
      [1, 2],
      5,
      { present: true, value: 1 },
      { present: false },
    ]);
    assert.ok(outer.Tree.from(stored[0]).equals(tree));
    assert.deepEqual(outer.LinkedList.from(stored[1]).toArray(), [1, 2]);
    assert.equal(
      outer.Maybe.just(0)
        .flatMap(() => stored[4])
        .orElse(0),
      1,
    );
  },
};
