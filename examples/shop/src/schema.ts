import { integer, pgSchema, text, uuid } from "drizzle-orm/pg-core";
import { db } from "./database.js";

const shop = pgSchema("mon_shop");

export const products = shop.table("products", {
  sku: text().primaryKey(),
  cents: integer().notNull(),
  stock: integer().notNull(),
});

export const orders = shop.table("orders", {
  id: uuid().primaryKey(),
  cents: integer().notNull(),
  status: text({ enum: ["reserved", "paid", "cancelled"] }).notNull(),
});

export const orderLines = shop.table("order_lines", {
  orderId: uuid("order_id").notNull(),
  sku: text().notNull(),
  count: integer().notNull(),
});

/** Makes the tables and the first products, where they are missing. */
export async function migrate() {
  for (const statement of [
    "create schema if not exists mon_shop",
    "create table if not exists mon_shop.products (sku text primary key, cents int not null, stock int not null check (stock >= 0))",
    "create table if not exists mon_shop.orders (id uuid primary key, cents int not null, status text not null)",
    `create table if not exists mon_shop.order_lines (
      order_id uuid references mon_shop.orders, sku text references mon_shop.products, count int not null, primary key (order_id, sku))`,
    "insert into mon_shop.products values ('cup', 900, 20), ('pot', 2500, 3), ('tea', 450, 100) on conflict do nothing",
  ]) {
    await db.execute(statement);
  }
}
