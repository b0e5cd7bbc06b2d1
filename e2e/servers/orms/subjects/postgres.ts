import type postgres from "postgres";
import { drizzleOnPostgres } from "../recipes/postgres.js";
import { defineOrm, type Modes, type Repository } from "../support/orm.js";
import { onPostgresJs, type Sql } from "../support/postgres-js.js";
import { pgRepository } from "./drizzle.js";

const wordsOf = ({ isolation, readOnly }: Modes = {}) =>
  `${isolation ? `isolation level ${isolation}` : ""}${readOnly ? " read only" : ""}`;

function repository(sql: Sql | postgres.TransactionSql): Repository {
  const select = () => sql<{ id: number }[]>`select id from notes order by id`;
  return {
    run: async (text) => [...(await sql.unsafe(text))],
    insert: (id) => sql`insert into notes ${sql({ id })}`,
    ids: async () => (await select()).map(({ id }) => id),
    async *stream() {
      for await (const rows of select().cursor(20)) yield* rows.map(({ id }) => id);
    },
    async transaction(work, modes) {
      // The driver awaits the items of an array that a callback gives.
      const boxed = async (inner: postgres.TransactionSql) => ({ value: await work(repository(inner)) });
      return (await ("savepoint" in sql ? sql.savepoint(boxed) : sql.begin(wordsOf(modes), boxed))).value;
    },
  };
}

export const postgresJs = onPostgresJs.map((base) =>
  defineOrm({
    name: "Plain SQL",
    base,
    capabilities: ["nested transactions", "streams", "shutdown"],
    setUp: (ambient) => ({ db: repository(ambient), shutDown: () => ambient.end() }),
  }),
);

export const drizzleOnPostgresJs = onPostgresJs.map((base) =>
  defineOrm({
    name: "Drizzle",
    base,
    capabilities: ["nested transactions", "shutdown"],
    setUp(ambient) {
      const db = drizzleOnPostgres(ambient);
      return { db: pgRepository(db), shutDown: () => db.$client.end() };
    },
  }),
);
