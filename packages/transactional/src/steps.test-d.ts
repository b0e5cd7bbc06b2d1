import { error, ok, type Tagged } from "@mon/core";
import {
  type Runnable,
  currentTransaction,
  KeyedMutex,
  type Lock,
  type LockContext,
  Locker,
  Mutex,
  type Result,
  Transactional,
  type TransactionManager,
  type Tx,
} from "@mon/transactional";
import { expectTypeOf, it } from "vitest";

interface NotFound extends Tagged<"NotFound"> {
  readonly id: string;
}
interface Sql {
  query(text: string): Promise<number>;
}
interface Documents {
  find(): Promise<string>;
}
declare const notFound: NotFound;
declare const flag: boolean;
declare const sql: TransactionManager<Sql>;
declare const documents: TransactionManager<Documents>;
declare const fenced: Lock<{ token: number }>;

const count = Transactional.of((tx: Tx<Sql>) => tx.client.query("select 1"));
const find = count.map((n) => (n > 0 ? ok("user") : error(notFound)));

it("awaits a step, and adopts its Result", () => {
  expectTypeOf(count).toEqualTypeOf<Transactional<number, Error, Sql>>();
  expectTypeOf(find).toEqualTypeOf<Transactional<string, NotFound | Error, Sql>>();
  expectTypeOf(count.peek(async () => error("late"))).toEqualTypeOf<Transactional<number, "late" | Error, Sql>>();
  expectTypeOf(Transactional.ofChecked(() => ({ ok: true }))).toEqualTypeOf<Transactional<{ ok: boolean }>>();
  expectTypeOf(
    Transactional.of(() => JSON.parse("1"))
      .withManager(sql)
      .execute(),
  ).resolves.toEqualTypeOf<Result<ReturnType<typeof JSON.parse>>>();
});

it("types the context of later steps", () => {
  count.peek((_, tx) => expectTypeOf(tx).toEqualTypeOf<Tx<Sql>>());
  expectTypeOf(Transactional.of(() => 1).map((_, tx: Tx<Sql>) => tx.client.query(""))).toEqualTypeOf<typeof count>();
  expectTypeOf(currentTransaction(sql)).toEqualTypeOf<Tx<Sql> | undefined>();
});

it("adds up the values, errors and clients of what flatMap returns", () => {
  const bound = Locker.of(() => true).withLock(new Mutex());
  const next = Transactional.of(() => 1).flatMap(async (n) => (n > 1 ? find : n > 0 ? bound : error("late")));

  expectTypeOf(next).toEqualTypeOf<Transactional<string | boolean, NotFound | "late" | Error, Sql>>();
  expectTypeOf(count.flatMap(() => ok("text"))).toEqualTypeOf<Transactional<string, Error, Sql>>();
  // @ts-expect-error a Locker needs its lock first
  count.flatMap(() => Locker.of(() => 1));
  // @ts-expect-error a plain value is for map
  count.flatMap(() => 1);
});

it("narrows with filter, and removes a recovered tag", () => {
  const mixed = Transactional.of(() => (flag ? 1 : "one"));

  expectTypeOf(mixed.filter((value): value is 1 => value === 1)).toEqualTypeOf<Transactional<1>>();
  expectTypeOf(find.recover("NotFound", ({ id }) => ok(id))).toEqualTypeOf<Transactional<string, Error, Sql>>();
  expectTypeOf(count.mapError(async () => notFound)).toEqualTypeOf<Transactional<number, NotFound | Error, Sql>>();
});

it("has every method on an inferred union", () => {
  expectTypeOf((flag ? count : find).map((value) => [value]).withManager(sql)).toEqualTypeOf<
    Runnable<(string | number)[], NotFound | Error>
  >();
});

it("takes only a manager whose client the steps can use", () => {
  expectTypeOf(find.withManager(sql).execute()).toEqualTypeOf<Promise<Result<string, NotFound | Error>>>();
  Transactional.of(() => 1).withManager({ begin() {}, commit() {}, rollback() {} });
  count.withManager({ begin: async () => ok({ query: async () => 1, more: true }), commit() {}, rollback() {} });
  // @ts-expect-error another driver's client
  count.withManager(documents);
  // @ts-expect-error no client at all
  count.withManager({ begin() {}, commit() {}, rollback() {} });
  // @ts-expect-error one of the steps needs another client
  count.flatMap(() => Transactional.of((tx: Tx<Documents>) => tx.client.find())).withManager(sql);
});

it("is assignable to a wider recipe", () => {
  const wider: Transactional<string | number, Error, Sql & Documents> = find;
  // @ts-expect-error it cannot run on any client
  const anywhere: Transactional<string, Error> = find;
});

it("takes only a lock whose lease the steps can use", () => {
  const token = Locker.of(({ lease }: LockContext<{ token: number }>) => lease.token);

  expectTypeOf(token.withLock(() => fenced)).toEqualTypeOf<Runnable<number>>();
  expectTypeOf(Locker.of(() => 1).withLock(new KeyedMutex().for("a"))).toEqualTypeOf<Runnable<number>>();
  // @ts-expect-error a Mutex has no token
  token.withLock(new Mutex());
});

it("keeps the types of generic code", () => {
  const twice = <T, E>(recipe: Transactional<T, E, Sql>): Transactional<T, E, Sql> => recipe.flatMap(() => recipe);
  const inside = <T, E>(recipe: Transactional<T, E, Sql>): Promise<Result<T, E | Error>> => recipe.withManager(sql).execute();

  expectTypeOf(inside(twice(count))).toEqualTypeOf<Promise<Result<number>>>();
});
