import { Result } from "@mon/result";
import { expect } from "vitest";
import { boom, caught, errorOf, fail } from "../managers/support/outcomes.js";
import { drizzle } from "./subjects/drizzle.js";
import { knex } from "./subjects/knex.js";
import { kysely } from "./subjects/kysely.js";
import { mikroOrm } from "./subjects/mikro-orm.js";
import { typeorm } from "./subjects/typeorm.js";
import { onMysql, onPg } from "./support/bases.js";
import { describeClient } from "./support/client.js";
import type { Base } from "./support/orm.js";

for (const base of [onPg, onMysql] as Base[]) {
  const orms = [...kysely, ...drizzle, ...knex, ...typeorm, mikroOrm].filter((orm) => orm.base === base);
  const setUpAll = (ambient: unknown) => Promise.all(orms.map(async (orm) => (await orm.setUp(ambient)).db));
  const ids = orms.map((_, id) => id);

  describeClient(base, (test) => {
    test("has several ORMs see each other's writes, and commit or roll back as one", async ({ ambient, transact, notes }) => {
      const dbs = await setUpAll(ambient);
      async function writeAndRead() {
        await Promise.all(dbs.map((db, id) => db.insert(id)));
        return Promise.all(dbs.map((db) => db.ids()));
      }

      expect(errorOf(await transact(() => writeAndRead().then(fail)))).toBe(boom);
      expect(await notes()).toEqual([]);
      expect(await transact(writeAndRead)).toEqual(Result.ok(dbs.map(() => ids)));
      expect(await notes()).toEqual(ids);
    });

    test("nests the transaction of each ORM in that of each other", async ({ ambient, transact, notes }) => {
      const dbs = await setUpAll(ambient);
      const result = await transact(async () => {
        for (const [id, outer] of dbs.entries()) {
          await outer.transaction(async (own) => {
            await own.insert(id);
            for (const inner of dbs) await caught(() => inner.transaction(async (other) => (await other.insert(100), fail())));
          });
        }
      });

      expect(result).toEqual(Result.ok());
      expect(await notes()).toEqual(ids);
    });
  });
}
