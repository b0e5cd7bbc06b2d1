import { type EntityManager, EntitySchema, type IsolationLevel } from "@mikro-orm/postgresql";
import { mikroOrmOnPg } from "../recipes/mikro-orm.js";
import { onPg } from "../support/bases.js";
import { defineOrm, type Repository } from "../support/orm.js";

const Note = new EntitySchema<{ id: number }>({
  name: "Note",
  tableName: "notes",
  properties: { id: { type: "number", primary: true, autoincrement: false } },
});

/** MikroORM wants a fork of the root `em` for each unit of work. */
function repository(fork: () => EntityManager): Repository {
  return {
    run: (text) => fork().execute(text),
    insert: (id) => fork().insert(Note, { id }),
    save(id) {
      const em = fork();
      em.create(Note, { id });
      return em.flush();
    },
    ids: async () => (await fork().findAll(Note, { orderBy: { id: "asc" } })).map(({ id }) => id),
    transaction: (work, { isolation, readOnly } = {}) =>
      fork().transactional((em) => work(repository(() => em)), {
        ...(isolation && { isolationLevel: isolation as IsolationLevel }),
        ...(readOnly && { readOnly }),
      }),
  };
}

export const mikroOrm = defineOrm({
  name: "MikroORM",
  base: onPg,
  capabilities: ["nested transactions", "shutdown"],
  async setUp(ambient) {
    const orm = await mikroOrmOnPg(ambient, "postgres", [Note]);
    return { db: repository(() => orm.em.fork()), shutDown: () => orm.close().then(() => ambient.end()) };
  },
});
