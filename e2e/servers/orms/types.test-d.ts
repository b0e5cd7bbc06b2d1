// Checked by the compiler alone, as the large ORMs are not installed for `pnpm test`.
import { type AmbientManager, type Result, Transactional, type Tx } from "@mon/transactional";
import { postgresManager } from "@mon/transactional/postgres";
import { prismaManager } from "@mon/transactional/prisma";
import { sandbox } from "@mon/transactional/testing";
import type { Prisma, PrismaClient } from "@prisma/client";
import type pg from "pg";
import type postgres4 from "postgres";
import type postgres3 from "postgres-3";
import { expectTypeOf } from "vitest";
import type { kyselyManager } from "../managers/recipes/kysely.js";

declare const prisma: PrismaClient;
declare const sql3: postgres3.Sql<{ big: bigint }>;
declare const sql4: postgres4.Sql<{ big: bigint }>;
declare const pool: pg.Pool;
declare const withoutAmbient: ReturnType<typeof kyselyManager>;

const extended = prisma.$extends({ result: { note: { label: { needs: { id: true }, compute: ({ id }) => `note ${id}` } } } });

expectTypeOf(prismaManager(prisma)).toEqualTypeOf<AmbientManager<PrismaClient>>();
expectTypeOf(prismaManager(extended).ambient).toEqualTypeOf<typeof extended>();
expectTypeOf(
  await Transactional.run(prismaManager(extended), async (tx) => (await tx.client.note.findFirstOrThrow()).label),
).toEqualTypeOf<Result<string, Error>>();
Transactional.of((tx: Tx<Prisma.TransactionClient>) => tx.client.note.count()).withManager(prismaManager(prisma));

expectTypeOf(postgresManager(sql3).ambient).toEqualTypeOf<typeof sql3>();
expectTypeOf(postgresManager(sql4).ambient).toEqualTypeOf<typeof sql4>();
expectTypeOf(
  await Transactional.run(postgresManager(sql4), async (tx) => (await tx.client<[{ id: number }]>`select`)[0].id),
).toEqualTypeOf<Result<number, Error>>();
Transactional.of((tx: Tx<typeof sql3>) => tx.client`select`).withManager(postgresManager(sql3));
Transactional.of((tx: Tx<postgres3.TransactionSql<{ big: bigint }>>) => tx.client`select`).withManager(postgresManager(sql3));
Transactional.of((tx: Tx<postgres4.TransactionSql<{ big: bigint }>>) => tx.client`select`).withManager(postgresManager(sql4));

// @ts-expect-error -- the schema has no such model
void prismaManager(prisma).ambient.invoice;
// @ts-expect-error -- the client is pg's
Transactional.of((tx: Tx<pg.PoolClient>) => tx.attempt).withManager(prismaManager(prisma));
// @ts-expect-error -- a pool is no client of Prisma's
prismaManager(pool);
// @ts-expect-error -- nor one of postgres.js
postgresManager(pool);

await sandbox(prismaManager(extended));
await sandbox(postgresManager(sql4));
// @ts-expect-error -- ormManager has no ambient client
await sandbox(withoutAmbient);
