import { Result, TaggedError } from "@mon/result";
import { and, eq, gte, sql } from "drizzle-orm";
import { db } from "./database.js";
import type { Line } from "./input.js";
import { products } from "./schema.js";

export class UnknownProduct extends TaggedError("UnknownProduct")<{ sku: string }> {}
export class OutOfStock extends TaggedError("OutOfStock")<{ sku: string; left: number }> {}

export const listProducts = () => db.select().from(products).orderBy(products.sku);

/** Takes a line out of the stock, and gives its price. */
export async function takeStock({ sku, count }: Line) {
  const [taken] = await db
    .update(products)
    .set({ stock: sql`${products.stock} - ${count}` })
    .where(and(eq(products.sku, sku), gte(products.stock, count)))
    .returning();
  if (taken) return Result.ok(taken.cents * count);

  const [product] = await db.select().from(products).where(eq(products.sku, sku));
  return Result.error(product ? new OutOfStock({ sku, left: product.stock }) : new UnknownProduct({ sku }));
}

export async function returnStock({ sku, count }: Line) {
  await db
    .update(products)
    .set({ stock: sql`${products.stock} + ${count}` })
    .where(eq(products.sku, sku));
}
