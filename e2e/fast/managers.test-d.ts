import type { PGlite, Results, Transaction as PgliteTransaction } from "@electric-sql/pglite";
import {
  type AmbientManager,
  currentTransaction,
  type DriverManager,
  type Result,
  Transactional,
  transactional,
  type Tx,
} from "@mon/transactional";
import { mysqlManager } from "@mon/transactional/mysql";
import { ormManager } from "@mon/transactional/orm";
import { pgManager } from "@mon/transactional/pg";
import { pgliteManager } from "@mon/transactional/pglite";
import { sqliteManager } from "@mon/transactional/sqlite";
import { sandbox } from "@mon/transactional/testing";
import type { Database } from "better-sqlite3";
import type { MySql2Database } from "drizzle-orm/mysql2";
import type { NodePgDatabase } from "drizzle-orm/node-postgres";
import type { Knex } from "knex";
import { type Kysely, sql, type Transaction } from "kysely";
import type { Pool as CallbackPool } from "mysql2";
import type { FieldPacket, Pool as MysqlPool, PoolConnection, RowDataPacket } from "mysql2/promise";
import type { Client, ClientBase, Pool, PoolClient, QueryResult } from "pg";
import { expectTypeOf, it } from "vitest";
import { drizzleMysqlManager } from "../servers/managers/recipes/drizzle-mysql.js";
import { drizzlePostgresManager } from "../servers/managers/recipes/drizzle-postgres.js";
import { knexManager } from "../servers/managers/recipes/knex.js";
import { kyselyManager } from "../servers/managers/recipes/kysely.js";

type User = { id: number };
type Tables = { users: User };

declare const pool: Pool;
declare const mysqlPool: MysqlPool;
declare const pglite: PGlite;
declare const sqlite: Database;
declare const kysely: Kysely<Tables>;
declare const knex: Knex;
declare const drizzleOnPg: NodePgDatabase<{ marker: 1 }>;
declare const drizzleOnMysql: MySql2Database<{ marker: 1 }>;

it("takes each manager's client from the driver", () => {
  expectTypeOf(pgManager(pool)).toEqualTypeOf<AmbientManager<PoolClient, Pool>>();
  expectTypeOf(mysqlManager(mysqlPool)).toEqualTypeOf<AmbientManager<PoolConnection, MysqlPool>>();
  expectTypeOf(pgliteManager(pglite)).toEqualTypeOf<AmbientManager<PgliteTransaction, PGlite>>();
  expectTypeOf(sqliteManager(sqlite)).toEqualTypeOf<AmbientManager<Database>>();
  expectTypeOf(currentTransaction(pgManager(pool))).toEqualTypeOf<Tx<PoolClient> | undefined>();
});

it("runs a transaction only on its own driver's manager", () => {
  const onPg = Transactional.of((tx: Tx<PoolClient>) => tx.client.query<User>("select"));
  const onMysql = Transactional.of((tx: Tx<PoolConnection>) => tx.client.query("select"));

  expectTypeOf(onPg.withManager(pgManager(pool)).execute()).toEqualTypeOf<Promise<Result<QueryResult<User>, Error>>>();
  Transactional.of((tx: Tx<ClientBase>) => tx.attempt).withManager(pgManager(pool));
  onMysql.withManager(mysqlManager(mysqlPool));
  // @ts-expect-error The client is pg's.
  onPg.withManager(mysqlManager(mysqlPool));
  // @ts-expect-error The client is pg's.
  onPg.withManager(pgliteManager(pglite));
  // @ts-expect-error The client is pg's.
  onPg.withManager(sqliteManager(sqlite));
  // @ts-expect-error The client is pg's.
  onPg.withManager(kyselyManager(kysely));
  // @ts-expect-error The client is mysql2's.
  onMysql.withManager(pgManager(pool));
  // @ts-expect-error No manager has both clients.
  onPg.flatMap(() => onMysql).withManager(pgManager(pool));
});

it("keeps the driver's typing on manager.client", async () => {
  expectTypeOf(await pgManager(pool).client.query<User>("select", [1])).toEqualTypeOf<QueryResult<User>>();
  expectTypeOf(await mysqlManager(mysqlPool).client.query<RowDataPacket[]>("select")).toEqualTypeOf<
    [RowDataPacket[], FieldPacket[]]
  >();
  expectTypeOf(await pgliteManager(pglite).client.query<User>("select")).toEqualTypeOf<Results<User>>();
  expectTypeOf(sqliteManager(sqlite).client.prepare<[], User>("select").get()).toEqualTypeOf<User | undefined>();
  expectTypeOf(await kyselyManager(kysely).client.selectFrom("users").selectAll().execute()).toEqualTypeOf<User[]>();
  expectTypeOf(await knexManager(knex).client<User>("users").select()).toEqualTypeOf<User[]>();
});

it("refuses the wrong object of the right driver", () => {
  // @ts-expect-error A Client is no Pool.
  pgManager({} as Client);
  // @ts-expect-error It needs `promise()`.
  mysqlManager({} as CallbackPool);
});

it("infers the clients of the ORM recipes", () => {
  expectTypeOf(kyselyManager(kysely)).toEqualTypeOf<DriverManager<Kysely<Tables>>>();
  expectTypeOf(knexManager(knex)).toEqualTypeOf<DriverManager<Knex.Transaction, Knex>>();
  expectTypeOf(drizzlePostgresManager(drizzleOnPg)).toEqualTypeOf<DriverManager<typeof drizzleOnPg>>();
  expectTypeOf(drizzleMysqlManager(drizzleOnMysql)).toEqualTypeOf<DriverManager<typeof drizzleOnMysql>>();
});

it("takes an ORM's client from an annotation, where there is one", () => {
  const annotated = ormManager({
    client: kysely,
    transaction: (work: (trx: Transaction<Tables>) => Promise<void>) => kysely.transaction().execute(work),
    execute: (trx, text) => sql.raw(text).execute(trx),
  });
  const explicit = ormManager<Knex.Transaction>({
    transaction: (work) => knex.transaction(work),
    execute: (trx, text) => trx.raw(text),
  });

  expectTypeOf(annotated).toEqualTypeOf<DriverManager<Transaction<Tables>, Kysely<Tables>>>();
  expectTypeOf(explicit.client).toEqualTypeOf<Knex.Transaction>();
});

it("takes a manager that is one of several, if each fits", () => {
  const manager = Math.random() < 0.5 ? pgManager(pool) : pgliteManager(pglite);
  const needsPg = Transactional.of((tx: Tx<PoolClient>) => tx.client.release);

  expectTypeOf(
    Transactional.of(() => 1)
      .withManager(manager)
      .execute(),
  ).toEqualTypeOf<Promise<Result<number, Error>>>();
  expectTypeOf(Transactional.run(manager, (tx) => tx.client)).toEqualTypeOf<
    Promise<Result<PoolClient | PgliteTransaction, Error>>
  >();
  expectTypeOf(currentTransaction(manager)).toEqualTypeOf<Tx<PoolClient | PgliteTransaction> | undefined>();
  transactional(manager);
  transactional(() => manager);
  sandbox(manager);

  // @ts-expect-error -- the client may be PGlite's
  needsPg.withManager(manager);
  // @ts-expect-error -- likewise
  Transactional.run(manager, () => needsPg);
  // @ts-expect-error -- likewise
  Transactional.run(manager, (tx: Tx<PoolClient>) => tx.client);
  // @ts-expect-error -- likewise
  Transactional.run(manager, async function* () {
    yield* needsPg;
  });
});
