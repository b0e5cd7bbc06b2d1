import { describe, expect, it } from "vitest";
import { AsyncResult, error, ok, Result } from "./index.js";

// An async generator that delegates to a sync one must behave as that one does.
const runners: Record<string, (body: () => Generator<never, unknown>) => PromiseLike<unknown>> = {
  "Result.gen": async (body) => Result.gen(body),
  "Result.fn": async (body) => Result.fn(body)(),
  "AsyncResult.gen": (body) =>
    AsyncResult.gen(async function* () {
      return yield* body();
    }),
  "AsyncResult.fn": (body) =>
    AsyncResult.fn(async function* () {
      return yield* body();
    })(),
};

describe.each(Object.entries(runners))("%s", (_name, run) => {
  it("gives each value, and makes what is returned ok", async () => {
    const result = await run(function* () {
      return (yield* ok(1)) + (yield* ok(2));
    });
    expect(result).toEqual(ok(3));
  });

  it("ends at the first error, which no catch sees", async () => {
    const result = await run(function* () {
      try {
        yield* error("late");
      } catch {
        return "caught";
      }
      return "went on";
    });
    expect(result).toEqual(error("late"));
  });

  it("adopts a returned Result, but not a payload with an ok field", async () => {
    const returning = (value: unknown) =>
      run(function* () {
        return yield* ok(value);
      });
    expect(await returning(error("late"))).toEqual(error("late"));
    expect(await returning({ ok: false, error: "late" })).toEqual(ok({ ok: false, error: "late" }));
  });

  it("runs every finally on an early exit, and the first error wins", async () => {
    const closed: string[] = [];
    function* inner() {
      try {
        yield* error("first");
      } finally {
        closed.push(yield* ok("inner"));
        yield* error("second");
      }
    }
    const result = await run(function* () {
      try {
        try {
          yield* inner();
          closed.push("went on");
        } finally {
          closed.push("middle");
          yield* error("third");
        }
      } finally {
        closed.push("outer");
      }
    });
    expect(result).toEqual(error("first"));
    expect(closed).toEqual(["inner", "middle", "outer"]);
  });

  it("lets a throw reach the caller, from a finally too", async () => {
    const result = run(function* () {
      try {
        yield* error("late");
      } finally {
        JSON.parse("{");
      }
    });
    await expect(result).rejects.toThrow(SyntaxError);
  });

  it.each([ok(1), { ok: false, error: "plain" }, undefined])("names a bare yield of %j, after its finally", async (yielded) => {
    let closed = false;
    const result = run(function* () {
      try {
        yield yielded;
      } finally {
        closed = true;
      }
    });
    await expect(result).rejects.toThrow(/Result\.(gen|fn): expected yield\* of a Result/);
    expect(closed).toBe(true);
  });
});

it("takes a million yields", () => {
  const result = Result.gen(function* () {
    let sum = 0;
    for (let count = 0; count < 1_000_000; count++) sum += yield* ok(1);
    return sum;
  });
  expect(result).toEqual(ok(1_000_000));
});

it("refuses an async generator by naming AsyncResult.gen", () => {
  const body = async function* () {
    yield* ok();
  };
  expect(() => Result.gen(body as never)).toThrow(/use AsyncResult\.gen/);
});

it("passes this and the arguments on in fn, for every call", async () => {
  const shop = {
    rate: 2,
    price: Result.fn(function* (this: { rate: number }, amount: number) {
      return this.rate * (yield* ok(amount));
    }),
    priceLater: AsyncResult.fn(async function* (this: { rate: number }, amount: number) {
      return this.rate * (yield* AsyncResult.ok(amount));
    }),
  };
  expect([shop.price(1), shop.price(2), await shop.priceLater(3)]).toEqual([ok(2), ok(4), ok(6)]);
});

it("ends at an AsyncResult's error, waits for an async finally, and adopts a returned AsyncResult", async () => {
  const closed: string[] = [];
  const failing = AsyncResult.gen(async function* () {
    try {
      yield* AsyncResult.error("first");
    } finally {
      closed.push(yield* AsyncResult.of(async () => "file"));
    }
  });
  const adopting = AsyncResult.gen(async function* () {
    return AsyncResult.error(yield* ok("returned"));
  });
  expect([await failing, closed, await adopting]).toEqual([error("first"), ["file"], error("returned")]);
});
