import type mysql from "mysql2/promise";
import pg from "pg";
import { DataSource, type EntitySchema } from "typeorm";

export function typeormOnPg(ambient: pg.Pool, entities: EntitySchema[]) {
  // TypeORM calls it with `new`, so it cannot be an arrow function.
  function Pool() {
    return ambient;
  }
  return new DataSource({ type: "postgres", driver: { ...pg, Pool }, entities }).initialize();
}

export const typeormOnMysql = (ambient: mysql.Pool, database: string, entities: EntitySchema[]) =>
  new DataSource({ type: "mariadb", driver: { createPool: () => ambient.pool }, database, entities }).initialize();
