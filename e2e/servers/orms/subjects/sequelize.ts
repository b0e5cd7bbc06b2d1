import { type Options, type QueryOptions, QueryTypes, Sequelize, type Transaction } from "sequelize";
import type { Row } from "../../managers/support/databases.js";
import { onMysql, onPg } from "../support/bases.js";
import { type App, defineOrm, type Repository } from "../support/orm.js";

interface Connection {
  release(): void;
}

/** Sequelize keeps the driver's error in `parent`, where the tests do not look. */
const bare = (error: { parent?: unknown }) => Promise.reject(error.parent ?? error);

function repository(sequelize: Sequelize, transaction: Transaction | null): Repository {
  const send = (sql: string, options?: QueryOptions) => sequelize.query(sql, { transaction, ...options }).catch(bare);
  const select = (sql: string) => sequelize.query<Row>(sql, { transaction, type: QueryTypes.SELECT }).catch(bare);
  return {
    run: (sql) => (/^(SELECT|SHOW)/.test(sql) ? select(sql) : send(sql).then(() => [])),
    insert: (id) => send("INSERT INTO notes VALUES ($1);", { bind: [id] }),
    ids: async () => (await select("SELECT id FROM notes ORDER BY id;")).map(({ id }) => Number(id)),
    transaction(work, { isolation } = {}) {
      const isolationLevel = isolation?.toUpperCase() as Transaction.ISOLATION_LEVELS | undefined;
      const options = { transaction, ...(isolationLevel && { isolationLevel }) };
      return sequelize.transaction(options, (inner) => work(repository(sequelize, inner))).catch(bare);
    },
  };
}

/** Sequelize takes no pool, so this replaces the two methods through which it borrows. */
function app(dialect: NonNullable<Options["dialect"]>, getConnection: () => Promise<Connection>): App {
  const sequelize = new Sequelize({ dialect, logging: false });
  const release = async (connection: Connection) => connection.release();
  Object.assign(sequelize.connectionManager, { getConnection, releaseConnection: release, destroyConnection: release });
  return { db: repository(sequelize, null) };
}

const common = { name: "A client with callbacks and semicolons", capabilities: ["nested transactions"] } as const;

export const sequelizeLike = [
  defineOrm({ ...common, base: onPg, setUp: (ambient) => app("postgres", () => ambient.connect()) }),
  defineOrm({
    ...common,
    base: onMysql,
    setUp: (ambient) => app("mysql", async () => (await ambient.getConnection()).connection as unknown as Connection),
  }),
] as const;
