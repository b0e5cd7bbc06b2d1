import { setTimeout as sleep } from "node:timers/promises";
import { Result } from "@mon/result";
import { Transactional } from "@mon/transactional";
import { prismaManager } from "@mon/transactional/prisma";
import { PrismaPg } from "@prisma/adapter-pg";
import { Prisma, PrismaClient } from "@prisma/client";
import { expect, onTestFinished } from "vitest";
import { boom, caught, errorOf, fail, latch, story } from "../../managers/support/outcomes.js";
import { onPrisma } from "../subjects/prisma.js";
import { describeClient } from "../support/client.js";

const note = (id: number) => ({ data: { id } });

const extend = (prisma: PrismaClient) =>
  prisma.$extends({
    result: { note: { label: { needs: { id: true }, compute: ({ id }) => `note ${id}` } } },
    query: { note: { create: ({ args, query }) => query({ ...args, data: { id: Number(args.data.id) * 10 } }) } },
    model: {
      note: {
        add(id: number) {
          return (Prisma.getExtensionContext(this) as unknown as PrismaClient["note"]).create(note(id));
        },
      },
    },
    client: { $answer: () => 42 },
  });

describeClient(onPrisma, (test) => {
  test("takes no more round trips than $transaction", async ({ ambient, source, transact, proxy, notes }) => {
    async function three(db: Prisma.TransactionClient, id: number) {
      await db.note.create(note(id));
      await db.counter.updateMany({ data: { total: id } });
      await db.note.findMany();
    }
    await source.$transaction((tx) => three(tx, 1));
    const own = await proxy.roundTrips(() => source.$transaction((tx) => three(tx, 2)));

    expect(await proxy.roundTrips(() => transact(() => three(ambient, 3)))).toBe(own);
    expect(await notes()).toEqual([1, 2, 3]);
  });

  test("keeps the user's extensions, on tx.client and on ambient", async ({ source, notes }) => {
    const manager = prismaManager(extend(source));
    const result = await Transactional.run(manager, async ({ client }) => {
      await client.note.add(1);
      await manager.ambient.note.add(2);
      const made = await client.note.findMany({ orderBy: { id: "asc" } });
      return Result.error([...made.map(({ label }) => label), client.$answer(), manager.ambient.$answer()]);
    });

    expect(result).toEqual(Result.error(["note 10", "note 20", 42, 42]));
    expect(await notes()).toEqual([]);
  });

  test("gives a step its own manager's extensions in a transaction that another began", async ({ source, transact, notes }) => {
    const manager = prismaManager(extend(source));
    await transact(() => Transactional.run(manager, (tx) => tx.client.note.add(1), { propagation: "mandatory" }));

    expect(await notes()).toEqual([10]);
  });

  test("lets an extension make queries of its own", async ({ source, transact, notes }) => {
    const { ambient } = prismaManager(
      source.$extends({
        query: {
          note: {
            async create({ args, query }): Promise<unknown> {
              await ambient.counter.updateMany({ data: { total: await ambient.note.count() } });
              return query(args);
            },
          },
        },
      }),
    );
    const result = await transact(async () => {
      await ambient.note.create(note(1));
      await ambient.$transaction([ambient.note.create(note(2))]);
      return Result.error((await ambient.counter.findFirstOrThrow()).total);
    });

    expect(result).toEqual(Result.error(1));
    expect(await notes()).toEqual([]);
  });

  test("joins through ambient.$extends, and through a manager made from it", async ({ ambient, transact, notes }) => {
    const extended = extend(ambient);
    const result = await transact(async () => {
      await extended.note.add(1);
      await ambient.$extends((client) => client.$extends({})).note.create(note(2));
      await Transactional.run(prismaManager(extended), (tx) => tx.client.note.add(3), { propagation: "mandatory" });
      return Result.error((await ambient.note.findMany({ orderBy: { id: "asc" } })).map(({ id }) => id));
    });

    expect(result).toEqual(Result.error([2, 10, 30]));
    expect(await notes()).toEqual([]);
  });

  test("makes the array form of $transaction a savepoint, and outside a transaction a real one", async (world) => {
    const { ambient } = world;
    const both = (first: number, second: number) =>
      ambient.$transaction([ambient.note.create(note(first)), ambient.$executeRaw`INSERT INTO notes VALUES (${second})`]);
    const tryBoth = async (id: number) => [await both(id, id + 1), story(await caught(() => both(id + 2, id)))];
    const outcome = (id: number) => [[{ id }, 1], expect.stringMatching(world.errors.duplicate)];

    expect(await tryBoth(10)).toEqual(outcome(10));
    expect(await world.transact(() => tryBoth(20))).toEqual(Result.ok(outcome(20)));
    expect(await world.sandboxed(() => tryBoth(30))).toEqual(outcome(30));
    expect(await world.notes()).toEqual([10, 11, 20, 21]);
  });

  test("nests both forms on tx.client too", async ({ source, notes }) => {
    const result = await Transactional.run(prismaManager(source), async ({ client }) => {
      await client.$transaction([client.note.create(note(1))]);
      return caught(() => client.$transaction((inner) => inner.note.create(note(2)).then(fail)));
    });

    expect(result).toEqual(Result.ok(boom));
    expect(await notes()).toEqual([1]);
  });

  test("refuses to mix its operations with those of the client itself", async ({ ambient, source, transact, notes }) => {
    const mixed = [
      () => ambient.$transaction([source.note.create(note(1))]),
      () => source.$transaction([ambient.note.create(note(2))]),
    ];

    for (const mix of mixed) expect(story(errorOf(await transact(mix)))).toMatch(/TypeError.*manager\.ambient/);
    expect(await notes()).toEqual([]);
  });

  test("batches no findUnique across transactions", async ({ ambient, transact }) => {
    const find = (id: number) => ambient.note.findUnique({ where: { id } });
    let arrived = 0;
    const written = latch();
    const party = (id: number) =>
      transact(async () => {
        await ambient.note.create(note(id));
        if (++arrived === 2) written.open();
        await written;
        return Result.error(await Promise.all([find(1), find(2)]));
      });

    expect(await Promise.all([party(1), party(2), written.then(() => find(1))])).toEqual([
      Result.error([{ id: 1 }, null]),
      Result.error([null, { id: 2 }]),
      null,
    ]);
  });

  test("runs nested writes and the fluent API in the transaction", async ({ ambient, transact, notes }) => {
    const result = await transact(async () => {
      await ambient.note.create({ data: { id: 1, replies: { create: {} } } });
      return Result.error(await ambient.note.findUnique({ where: { id: 1 } }).replies());
    });

    expect(result).toEqual(Result.error([{ note: 1 }]));
    expect(await notes()).toEqual([]);
  });

  test("goes on after an error that is Prisma's own", async ({ ambient, transact, notes }) => {
    const result = await transact(async () => {
      const error = await caught(() => ambient.note.delete({ where: { id: 1 } }));
      await ambient.note.create(note(2));
      return error;
    });

    expect(result).toMatchObject({ value: { code: "P2025" } });
    expect(await notes()).toEqual([2]);
  });

  test("is bound by neither of Prisma's time limits", async ({ proxy, notes }) => {
    const adapter = new PrismaPg({ connectionString: proxy.url, max: 1 });
    const prisma = new PrismaClient({ adapter, transactionOptions: { timeout: 1, maxWait: 1 } });
    onTestFinished(() => prisma.$disconnect());
    const manager = prismaManager(prisma);
    const slow = (id: number) => Transactional.run(manager, () => sleep(30).then(() => manager.ambient.note.create(note(id))));

    expect(await Promise.all([slow(1), slow(2)])).toEqual([Result.ok({ id: 1 }), Result.ok({ id: 2 })]);
    expect(await notes()).toEqual([1, 2]);
  });

  test("has the client's events", async ({ proxy }) => {
    const adapter = new PrismaPg({ connectionString: proxy.url });
    const manager = prismaManager(new PrismaClient({ adapter, log: [{ emit: "event", level: "query" }] }));
    const logged: string[] = [];
    manager.ambient.$on("query", ({ query }) => logged.push(query));
    await Transactional.run(manager, () => manager.ambient.$queryRaw`SELECT 1`);
    await manager.ambient.$disconnect();

    expect(logged).toContain("SELECT 1");
  });

  test("refuses what is not a client for PostgreSQL, and $disconnect on tx.client", async ({ source }) => {
    expect(() => prismaManager({} as PrismaClient)).toThrow(/Prisma 7/);
    expect(() => prismaManager(Object.create(source, { _activeProvider: { value: "mysql" } }))).toThrow(/postgresql/);
    expect(errorOf(await Transactional.run(prismaManager(source), (tx) => tx.client.$disconnect()))).toBeInstanceOf(TypeError);
  });
});
