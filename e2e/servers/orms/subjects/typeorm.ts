import { type DataSource, type EntityManager, EntitySchema } from "typeorm";
import { mariadb } from "../../managers/support/databases.js";
import { typeormOnMysql, typeormOnPg } from "../recipes/typeorm.js";
import { onMysql, onPg } from "../support/bases.js";
import { type App, defineOrm, type Repository } from "../support/orm.js";

const Note = new EntitySchema<{ id: number }>({
  name: "Note",
  tableName: "notes",
  columns: { id: { type: "int", primary: true } },
});

function repository(manager: EntityManager): Repository {
  const notes = manager.getRepository(Note);
  return {
    run: (text) => manager.query(text).then((answer) => (Array.isArray(answer) ? answer.map((row) => ({ ...row })) : [])),
    insert: (id) => notes.insert({ id }),
    save: (id) => notes.save({ id }),
    ids: async () => (await notes.find({ order: { id: "ASC" } })).map(({ id }) => id),
    async *stream() {
      for await (const { id } of await notes.createQueryBuilder().select("id").orderBy("id").stream()) yield id;
    },
    transaction(work, { isolation } = {}) {
      const inner = (own: EntityManager) => work(repository(own));
      return isolation ? manager.transaction(isolation.toUpperCase() as "SERIALIZABLE", inner) : manager.transaction(inner);
    },
  };
}

const app = (source: DataSource): App => ({ db: repository(source.manager), shutDown: () => source.destroy() });
const common = { name: "TypeORM", capabilities: ["nested transactions", "streams", "shutdown"] } as const;

export const typeorm = [
  defineOrm({ ...common, base: onPg, setUp: (ambient) => typeormOnPg(ambient, [Note]).then(app) }),
  defineOrm({
    ...common,
    base: onMysql,
    setUp: (ambient) => typeormOnMysql(ambient, new URL(mariadb.url()).pathname.slice(1), [Note]).then(app),
  }),
] as const;
