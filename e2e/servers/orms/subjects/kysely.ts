import { type Kysely, sql } from "kysely";
import type { Row } from "../../managers/support/databases.js";
import { kyselyOnMysql, kyselyOnPg } from "../recipes/kysely.js";
import { onMysql, onPg } from "../support/bases.js";
import { type App, defineOrm, type Repository } from "../support/orm.js";

interface Tables {
  notes: { id: number };
}

let savepoints = 0;

function repository(db: Kysely<Tables>): Repository {
  const select = () => db.selectFrom("notes").select("id").orderBy("id");
  return {
    run: async (text) => (await sql.raw<Row>(text).execute(db)).rows,
    insert: (id) => db.insertInto("notes").values({ id }).execute(),
    ids: async () => (await select().execute()).map(({ id }) => id),
    async *stream() {
      for await (const { id } of select().stream(2)) yield id;
    },
    transaction(work, { isolation, readOnly } = {}) {
      if (db.isTransaction) return inSavepoint(db, work);
      let builder = db.transaction();
      if (isolation) builder = builder.setIsolationLevel(isolation);
      if (readOnly) builder = builder.setAccessMode("read only");
      return builder.execute((trx) => work(repository(trx)));
    },
  };
}

/** Kysely does not nest, so its users set savepoints. */
async function inSavepoint<T>(trx: Kysely<Tables>, work: (inner: Repository) => Promise<T>): Promise<T> {
  const name = sql.id(`point_${++savepoints}`);
  await sql`savepoint ${name}`.execute(trx);
  try {
    const value = await work(repository(trx));
    await sql`release savepoint ${name}`.execute(trx);
    return value;
  } catch (error) {
    await sql`rollback to savepoint ${name}`.execute(trx);
    throw error;
  }
}

const app = (db: Kysely<Tables>): App => ({ db: repository(db), shutDown: () => db.destroy() });
const common = { name: "Kysely", capabilities: ["nested transactions", "streams", "shutdown"] } as const;

export const kysely = [
  defineOrm({ ...common, base: onPg, setUp: (ambient) => app(kyselyOnPg(ambient)) }),
  defineOrm({ ...common, base: onMysql, setUp: (ambient) => app(kyselyOnMysql(ambient)) }),
] as const;
