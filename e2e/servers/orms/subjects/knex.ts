import type { Knex } from "knex";
import { rowsOfMysql } from "../../managers/support/databases.js";
import { knexOnMysql, knexOnPg } from "../recipes/knex.js";
import { onMysql, onPg } from "../support/bases.js";
import { type App, defineOrm, type Repository } from "../support/orm.js";

function repository(db: Knex): Repository {
  return {
    run: (text) => db.raw(text).then((answer) => answer.rows ?? rowsOfMysql(answer)),
    insert: (id) => db("notes").insert({ id }),
    ids: async () => db("notes").orderBy("id").pluck("id"),
    async *stream() {
      for await (const { id } of db("notes").orderBy("id").stream()) yield id;
    },
    transaction: (work, { isolation, readOnly } = {}) =>
      db.transaction((trx) => work(repository(trx)), {
        ...(isolation && { isolationLevel: isolation }),
        ...(readOnly && { readOnly }),
      }),
  };
}

// Knex leaves a pool that it was given open.
const app = (db: Knex, pool: { end(): Promise<void> }): App => ({
  db: repository(db),
  shutDown: () => db.destroy().then(() => pool.end()),
});
const common = { name: "Knex", capabilities: ["nested transactions", "streams", "shutdown"] } as const;

export const knex = [
  defineOrm({ ...common, base: onPg, setUp: (ambient) => app(knexOnPg(ambient), ambient) }),
  defineOrm({ ...common, base: onMysql, setUp: (ambient) => app(knexOnMysql(ambient), ambient) }),
] as const;
