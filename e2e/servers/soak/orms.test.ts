import { expect, it, onTestFinished } from "vitest";
import { startProxy } from "../../support/proxy.js";
import type { Server } from "../managers/support/databases.js";
import { poolSize } from "../managers/support/target.js";
import { eventually } from "../managers/support/world.js";
import { drizzle } from "../orms/subjects/drizzle.js";
import { knex } from "../orms/subjects/knex.js";
import { kysely } from "../orms/subjects/kysely.js";
import { mikroOrm } from "../orms/subjects/mikro-orm.js";
import { drizzleOnPostgresJs, postgresJs } from "../orms/subjects/postgres.js";
import { prisma } from "../orms/subjects/prisma.js";
import { typeorm } from "../orms/subjects/typeorm.js";
import { audit, dropBooks, openBooks, seed, type Transfer } from "./books.js";
import { seeded } from "./random.js";
import { inLanes, plansOf, transfer } from "./transfers.js";

const transfers = 400;
const orms = [...kysely, ...drizzle, ...knex, ...typeorm, mikroOrm, prisma, ...postgresJs, ...drizzleOnPostgresJs];

for (const { name, base, setUp } of orms.filter(({ base }) => base.capabilities.includes("server"))) {
  it(`keeps money and ledger right through ${name} on ${base.name}, while connections are killed`, async () => {
    const server = base.database as Server;
    const [observer, proxy] = [await server.connect(), await startProxy(server.url())];
    const { manager, checkedOut, close } = await base.open(proxy.url);
    onTestFinished(async () => {
      await proxy.close();
      await dropBooks(observer.run).finally(observer.close);
    });
    await openBooks(observer.run);
    const { db } = await setUp(manager.ambient);

    // The ledger's entry is made in a transaction of the ORM's own, which also tells whom to kill.
    const busy: unknown[] = [];
    const enter = (sql: string) =>
      db.transaction(async (own) => {
        await own.run(sql);
        busy.push((await own.run(server.whoAmI))[0]?.id);
      });
    const draw = seeded(seed);
    let kills = Promise.resolve(0);
    async function kill(count: number): Promise<number> {
      // MariaDB refuses to kill a connection that has just gone.
      await observer.run(server.kill(busy.at(-1 - draw(poolSize)))).catch((error) => expect(error.errno).toBe(1094));
      return count + 1;
    }

    const made: Transfer[] = [];
    // There are more lanes than connections, so that transactions also wait for the pool.
    await inLanes(plansOf(seed, 0, transfers), poolSize + 2, async (plan: ReturnType<typeof plansOf>[number]) => {
      // Faults are paced by progress, not by time, so that a slow machine meets as many as a fast one.
      const count = made.push(await transfer({ manager, sql: db.run, enter }, plan));
      if (count % 80 === 20) void proxy.dropReply(/COMMIT(?!TED)/i);
      else if (count % 80 === 60) void proxy.dropRequest(/COMMIT(?!TED)/i);
      else if (count % 10 === 0) kills = kills.then(kill);
    });

    expect([made.length, await kills]).toEqual([transfers, 30]);
    await eventually(async () => expect([checkedOut(), await server.openTransactions(observer)]).toEqual([0, 0]));
    await audit(observer.run, made);
    expect(made.filter(({ outcome }) => outcome === "TypeError")).toEqual([]);
    await close();
  });
}
