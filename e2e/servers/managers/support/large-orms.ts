import { EntitySchema as MikroSchema } from "@mikro-orm/core";
import { type EntityManager as MikroManager, MikroORM } from "@mikro-orm/postgresql";
import { ormManager } from "@mon/transactional/orm";
import { PrismaPg } from "@prisma/adapter-pg";
import { type Prisma, PrismaClient } from "@prisma/client";
import { createNamespace } from "cls-hooked";
import postgresJs from "postgres-3";
import { DataTypes, Sequelize, type Transaction } from "sequelize";
import { DataSource, type EntityManager, EntitySchema } from "typeorm";
import { mikroManager } from "../recipes/mikro-orm.js";
import { sequelizeManager } from "../recipes/sequelize.js";
import { typeormManager } from "../recipes/typeorm.js";
import { addressOf } from "./address.js";
import { mariadb, postgres, type Row, type Server } from "./databases.js";
import { mysqlPoolUse, on, pgPoolUse } from "./drivers.js";
import { poolSize, type Target } from "./target.js";

const nameOf = (orm: string, server: Server) => `${orm} on ${server === postgres ? "PostgreSQL" : "MariaDB"}`;
const rowsOf = (answer: unknown) => (Array.isArray(answer) ? [...(answer as Row[])] : []);

export class Note {
  id!: number;

  describe() {
    return `note ${this.id}`;
  }
}

const typeormNote = new EntitySchema<Note>({
  name: "Note",
  target: Note,
  tableName: "notes",
  columns: { id: { type: Number, primary: true } },
});

export const typeormTargets = [postgres, mariadb].map((server): Target<EntityManager> => ({
  name: nameOf("TypeORM", server),
  ...on(server, "nested transactions"),
  async open(url) {
    const type = server === postgres ? "postgres" : "mariadb";
    const { user: username, ...address } = addressOf(url);
    const source = await new DataSource({ type, ...address, username, poolSize, entities: [typeormNote] }).initialize();
    const make = () => typeormManager(source);
    const { master, pool } = source.driver as unknown as Record<"master" | "pool", never>;
    return {
      manager: make(),
      twin: make,
      source: source.manager,
      run: (manager, text) => manager.query(text).then(rowsOf),
      insert: (manager, id) => manager.insert(Note, { id }),
      nest: (manager, work) => manager.transaction(work),
      checkedOut: (server === postgres ? pgPoolUse(master) : mysqlPoolUse({ pool } as never)).checkedOut,
      close: () => source.destroy(),
    };
  },
}));

export const postgresJsTarget: Target<postgresJs.TransactionSql> = {
  name: "postgres.js 3",
  ...on(postgres, "nested transactions"),
  open(url) {
    const sql = postgresJs({ ...addressOf(url), max: poolSize, onnotice() {} });
    let running = 0;
    const make = () =>
      ormManager<postgresJs.TransactionSql, postgresJs.Sql>({
        client: sql,
        transaction: (work) => (running++, sql.begin(work).finally(() => running--)),
        execute: (trx, text) => trx.unsafe(text),
      });
    return {
      manager: make(),
      twin: make,
      source: sql,
      run: (trx, text) => trx.unsafe(text).then(rowsOf),
      insert: (trx, id) => trx`INSERT INTO notes VALUES (${id})`,
      nest: (trx, work) => trx.savepoint(work),
      checkedOut: () => running,
      close: () => sql.end(),
    };
  },
};

Sequelize.useCLS(createNamespace("sequelize"));

export const sequelizeTargets = [postgres, mariadb].map((server): Target<Transaction> => ({
  name: nameOf("Sequelize", server),
  ...on(server),
  open(url) {
    const { user: username, ...address } = addressOf(url);
    const dialect = server === postgres ? "postgres" : "mysql";
    const sequelize = new Sequelize({ dialect, ...address, username, logging: false, pool: { max: poolSize } });
    const columns = { id: { type: DataTypes.INTEGER, primaryKey: true } };
    const notes = sequelize.define("Note", columns, { tableName: "notes", timestamps: false });
    const make = () => sequelizeManager(sequelize);
    return {
      manager: make(),
      twin: make,
      source: sequelize,
      run: (transaction, text) => sequelize.query(text, { transaction }).then(([rows]) => rowsOf(rows)),
      insert: (transaction, id) => notes.create({ id }, { transaction }),
      checkedOut: () => (sequelize.connectionManager as unknown as { pool: { using: number } }).pool.using,
      close: () => sequelize.close(),
    };
  },
}));

export class MikroNote extends Note {}

const mikroNote = new MikroSchema({
  class: MikroNote,
  tableName: "notes",
  properties: { id: { type: "number", primary: true, autoincrement: false } },
});

export const mikroTarget: Target<MikroManager> = {
  name: nameOf("MikroORM", postgres),
  ...on(postgres, "nested transactions"),
  async open(url) {
    const { database: dbName, ...address } = addressOf(url);
    const settings = { ...address, dbName, pool: { min: 0, max: poolSize }, allowGlobalContext: true, ensureDatabase: false };
    const orm = await MikroORM.init({ ...settings, entities: [mikroNote] });
    const make = () => mikroManager(orm.em);
    return {
      manager: make(),
      twin: make,
      source: orm.em,
      run: (em, text) => em.execute(text).then(rowsOf),
      insert: (em, id) => em.insert(MikroNote, { id }),
      nest: (em, work) => em.transactional(work),
      checkedOut: () => orm.em.getKnex().client.pool.numUsed(),
      close: () => orm.close(),
    };
  },
};

export const prismaTarget: Target<Prisma.TransactionClient> = {
  name: nameOf("Prisma", postgres),
  ...on(postgres),
  open(url) {
    // It gets no pool: Prisma would take one of another copy of pg for settings, and connect to the default address.
    const prisma = new PrismaClient({ adapter: new PrismaPg({ ...addressOf(url), max: poolSize }) });
    let running = 0;
    const make = () =>
      ormManager<Prisma.TransactionClient>({
        client: prisma,
        transaction: (work) => (
          running++,
          prisma.$transaction(work, { maxWait: 60_000, timeout: 60_000 }).finally(() => running--)
        ),
        execute: (trx, text) => trx.$executeRawUnsafe(text),
      });
    return {
      manager: make(),
      twin: make,
      source: prisma,
      run: (trx, text) => trx.$queryRawUnsafe<Row[]>(text),
      insert: (trx, id) => trx.note.create({ data: { id } }),
      checkedOut: () => running,
      close: () => prisma.$disconnect(),
    };
  },
};
