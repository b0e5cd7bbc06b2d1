import { type EntitySchema, MikroORM, PostgreSqlKnexDialect } from "@mikro-orm/postgresql";
import type pg from "pg";

export function mikroOrmOnPg(ambient: pg.Pool, dbName: string, entities: EntitySchema[]) {
  class AmbientDialect extends PostgreSqlKnexDialect {
    acquireConnection() {
      return ambient.connect();
    }
    async releaseConnection(client: pg.PoolClient) {
      client.release();
    }
  }
  return MikroORM.init({ dbName, entities, driverOptions: { client: AmbientDialect } });
}
