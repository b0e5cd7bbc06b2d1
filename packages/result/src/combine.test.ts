import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { all, error, ok, partition, validate } from "./index.js";

describe.each([
  ["all", all],
  ["validate", validate],
])("%s", (_name, combine) => {
  it("gathers a tuple, an iterable or a record in the same shape", () => {
    expect(combine([ok(1), { ok: true, value: "two" }])).toEqual(ok([1, "two"]));
    expect(combine(new Set([ok(1)]))).toEqual(ok([1]));
    expect(combine({ host: ok("db"), port: ok(5432) })).toEqual(ok({ host: "db", port: 5432 }));
    expect([combine([]), combine({})]).toEqual([ok([]), ok({})]);
  });

  it("takes __proto__ as an ordinary key", () => {
    expect(JSON.stringify(combine({ ["__proto__"]: ok(1) }).orElseThrow())).toBe('{"__proto__":1}');
  });

  it("takes a million items", () => {
    expect(combine(Array(1_000_000).fill(ok(1))).orElseThrow().length).toBe(1_000_000);
  });
});

it.each([all, validate, partition])("$name names an input of the wrong kind", (combine) => {
  expect(() => combine([new Response()] as never)).toThrow("at index 0: expected a Result, got a Response");
  expect(() => combine([undefined] as never)).toThrow("at index 0: expected a Result, got undefined");
  expect(() => combine(ok([]) as never)).toThrow("expected an iterable or a record, got a Result");
});

it("gives the first error in all, and reads no further", () => {
  function* source() {
    yield error("first");
    expect.unreachable();
  }
  expect(all(source())).toEqual(error("first"));
  expect(all([ok(1), error("first"), error("second")])).toEqual(error("first"));
});

it("gives every error in validate: an array, or a record of the keys that failed", () => {
  expect(validate([error("first"), ok(1), error(undefined)])).toEqual(error(["first", undefined]));
  const failed = validate({ name: ok("Ada"), ["__proto__"]: error("odd"), age: error("negative") });
  expect(failed.orElseGet(Object.entries)).toEqual([
    ["__proto__", "odd"],
    ["age", "negative"],
  ]);
});

it("splits values from errors in partition, each in the order given", () => {
  fc.assert(
    fc.property(fc.array(fc.integer()), (numbers) => {
      const results = numbers.map((n) => (n < 0 ? error(n) : ok(n)));
      expect(partition(results.values())).toEqual([numbers.filter((n) => n >= 0), numbers.filter((n) => n < 0)]);
    }),
  );
});
