import { error, ok, type Tagged } from "@mon/core";
import {
  type BoundExecutable,
  type Lock,
  Locker,
  type Result,
  transactional as imported,
  Transactional,
  type TransactionManager,
  type Tx,
} from "@mon/transactional";
import { describe, expectTypeOf, it } from "vitest";

interface OutOfStock extends Tagged<"OutOfStock"> {}
interface BadCoupon extends Tagged<"BadCoupon"> {}
interface Pg {
  query(sql: string): Promise<{ rowCount: number }>;
}
interface Sqlite {
  exec(sql: string): void;
}
declare const pg: TransactionManager<Pg>;
declare const sqlite: TransactionManager<Sqlite>;
declare const redis: Lock<{ token: number }>;
declare const take: Transactional<number, OutOfStock | Error, Pg>;
declare const redeem: Transactional<number, BadCoupon | Error>;
declare const fenced: Locker<string, BadCoupon | Error, { token: number }>;

describe("gen", () => {
  it("infers the value, the errors and the client", () => {
    const reserve = Transactional.gen(async function* () {
      const total = (yield* take) - (yield* redeem);
      return total ? ok(total) : error("empty");
    });
    expectTypeOf(reserve).toEqualTypeOf<Transactional<number, OutOfStock | BadCoupon | "empty" | Error, Pg>>();
    // @ts-expect-error -- it needs the other client
    reserve.withManager(sqlite);

    const annotated = Transactional.gen(async function* (tx: Tx<Sqlite>) {
      tx.client.exec(yield* fenced.withLock(redis));
      yield* take.withManager(pg);
    });
    expectTypeOf(annotated).toEqualTypeOf<Transactional<void, OutOfStock | BadCoupon | Error, Sqlite>>();
  });

  it("needs no client if nothing in it does, and every client if several do", () => {
    const plain = Transactional.gen(async function* () {
      return yield* take.withManager(pg);
    });
    expectTypeOf(plain).toEqualTypeOf<Transactional<number, OutOfStock | Error, unknown>>();

    const mixed = Transactional.gen(async function* () {
      yield* take;
      yield* Transactional.of((tx: Tx<Sqlite>) => tx.client.exec(""));
    });
    // @ts-expect-error -- it needs the other client too
    mixed.withManager(pg);
    // @ts-expect-error -- likewise
    mixed.withManager(sqlite);
  });

  it("keeps the types of a generic recipe", () => {
    const wrap = <T, E, Client>(inner: Transactional<T, E, Client>): Transactional<T, E | Error, Client> =>
      Transactional.gen(async function* () {
        return ok(yield* inner);
      });
    expectTypeOf(wrap(take)).toEqualTypeOf<Transactional<number, OutOfStock | Error, Pg>>();
  });

  it("infers a Locker's lease", () => {
    const recipe = Locker.gen(async function* () {
      return yield* fenced;
    });
    expectTypeOf(recipe).toEqualTypeOf<Locker<string, BadCoupon | Error, { token: number }>>();
  });

  it("refuses a recipe that cannot run there", () => {
    // @ts-expect-error -- it has no lock
    Transactional.gen(async function* () {
      yield* fenced;
    });
    // @ts-expect-error -- it has no manager
    Locker.gen(async function* () {
      yield* take;
    });
  });

  it("leaves BoundExecutable as it was", () => {
    expectTypeOf<keyof BoundExecutable<number>>().toEqualTypeOf<"execute">();
    expectTypeOf(take.withManager(pg)).toExtend<BoundExecutable<number, OutOfStock | Error>>();
  });
});

describe("run", () => {
  it("types the context by the manager or lock, and adopts a Result, a recipe or a generator", () => {
    const adopted = Transactional.run(pg, async (tx) => ((await tx.client.query("")).rowCount ? ok() : error("none")));
    expectTypeOf(adopted).toEqualTypeOf<Promise<Result<void, "none" | Error>>>();
    expectTypeOf(Transactional.run(pg, async () => take)).toEqualTypeOf<Promise<Result<number, OutOfStock | Error>>>();
    expectTypeOf(Transactional.run(sqlite, () => take.withManager(pg))).toEqualTypeOf<
      Promise<Result<number, OutOfStock | Error>>
    >();
    const generated = Transactional.run(
      pg,
      async function* (tx) {
        return [yield* take, tx.client] as const;
      },
      { retry: { onRetry: (cause) => expectTypeOf(cause).toEqualTypeOf<OutOfStock | Error>() } },
    );
    expectTypeOf(generated).toEqualTypeOf<Promise<Result<readonly [number, Pg], OutOfStock | Error>>>();
    expectTypeOf(Locker.run(redis, ({ lease }) => lease.token, { wait: 1 })).toEqualTypeOf<Promise<Result<number, Error>>>();
  });

  it("takes a body of any type, and a generic one", () => {
    // eslint-disable-next-line @typescript-eslint/no-explicit-any -- what JSON.parse gives
    expectTypeOf(Transactional.run(pg, () => JSON.parse(""))).toEqualTypeOf<Promise<Result<any, Error>>>();
    const inTransaction = <Client, T>(manager: TransactionManager<Client>, work: (client: Client) => Promise<T>) =>
      Transactional.run(manager, (tx) => work(tx.client));
    expectTypeOf(inTransaction(pg, async () => 1)).toEqualTypeOf<Promise<Result<number, Error>>>();
  });

  it("refuses a recipe for another client or of another kind", () => {
    // @ts-expect-error -- it needs the other client
    void Transactional.run(sqlite, () => take);
    // @ts-expect-error -- the same in a generator
    void Transactional.run(sqlite, async function* () {
      yield* take;
    });
    // @ts-expect-error -- the same in one branch
    void Transactional.run(sqlite, (tx) => (tx.attempt > 1 ? take : redeem));
    // @ts-expect-error -- the same in an annotation
    void Transactional.run(sqlite, (tx: Tx<Pg>) => tx.client);
    // @ts-expect-error -- it has no manager
    void Locker.run(redis, async () => take);
  });
});

it("decorates only a method that returns a promise, of a class that has what the manager's function reads", () => {
  // Vitest cannot parse a decorator that is called by its imported name.
  const transactional = imported;
  class Orders {
    readonly manager = pg;

    @transactional((self: Orders) => self.manager, { retry: {} })
    async place<T>(order: T) {
      return ok(order);
    }

    @transactional((self) => self.manager)
    async count() {
      return 1;
    }

    // @ts-expect-error -- it returns no promise
    @transactional(pg)
    list() {}

    // @ts-expect-error -- a thenable, such as an AsyncResult, is none either
    @transactional(pg)
    load(): PromiseLike<number> {
      return this.count();
    }

    // @ts-expect-error -- this class has no such field
    @transactional((self: { other: typeof pg }) => self.other)
    async cancel() {}
  }
  expectTypeOf(new Orders().place("a" as string)).toEqualTypeOf<Promise<Result<string, never>>>();
});
