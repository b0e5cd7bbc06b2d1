import type { Prisma, PrismaClient } from "@prisma/client";
import { postgres, type Row } from "../../managers/support/databases.js";
import { on } from "../../managers/support/drivers.js";
import { poolSize } from "../../managers/support/target.js";
import { managerOnPrisma, prismaClient } from "../recipes/prisma.js";
import { type Base, defineOrm, type Repository } from "../support/orm.js";

interface Pool {
  totalCount: number;
  idleCount: number;
}

/** Counts the connections that are checked out of the pool which Prisma's adapter makes when it connects. */
function countCheckedOut(prisma: PrismaClient): () => number {
  const { adapter } = Reflect.get(prisma, "_engineConfig") as { adapter: { connect(): Promise<{ underlyingDriver(): Pool }> } };
  const connect = adapter.connect.bind(adapter);
  const pools: Pool[] = [];
  adapter.connect = () => connect().then((connected) => (pools.push(connected.underlyingDriver()), connected));
  return () => pools.reduce((sum, pool) => sum + pool.totalCount - pool.idleCount, 0);
}

export const onPrisma: Base<PrismaClient> = {
  name: "PostgreSQL",
  ...on(postgres, "statement text", "safe begin"),
  // A model's errors have Prisma's codes.
  database: { ...postgres, errors: { ...postgres.errors, duplicate: /23505|P2002/ } },
  open(url) {
    if (!url) throw new Error("Prisma would fall back to its default address");
    const prisma = prismaClient(url, poolSize);
    const twin = () => managerOnPrisma(prisma);
    return {
      manager: twin(),
      twin,
      source: prisma,
      runBeside: (sql) => twin().ambient.$queryRawUnsafe<Row[]>(sql),
      checkedOut: countCheckedOut(prisma),
      close: () => prisma.$disconnect(),
    };
  },
};

const levels = {
  "read uncommitted": "ReadUncommitted",
  "read committed": "ReadCommitted",
  "repeatable read": "RepeatableRead",
  serializable: "Serializable",
} as const;

function repository(db: Prisma.TransactionClient): Repository {
  return {
    run: async (sql) => db.$queryRawUnsafe<Row[]>(sql),
    insert: (id) => db.note.create({ data: { id } }),
    save: (id) => db.$transaction([db.note.create({ data: { id } })]),
    ids: async () => (await db.note.findMany({ orderBy: { id: "asc" } })).map(({ id }) => id),
    transaction: (work, { isolation } = {}) =>
      db.$transaction((inner) => work(repository(inner)), isolation && { isolationLevel: levels[isolation] }),
  };
}

export const prisma = defineOrm({
  name: "Prisma",
  base: onPrisma,
  capabilities: ["nested transactions", "shutdown"],
  setUp: (ambient) => ({ db: repository(ambient), shutDown: () => ambient.$disconnect() }),
});
