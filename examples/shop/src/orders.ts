import { and, eq } from "drizzle-orm";
import { db } from "./database.js";
import type { Line } from "./input.js";
import { orderLines, orders } from "./schema.js";

export async function insertOrder(id: string, cents: number, lines: Line[]) {
  await db.insert(orders).values({ id, cents, status: "reserved" });
  await db.insert(orderLines).values(lines.map((line) => ({ orderId: id, ...line })));
}

/** Ends the reservation of an order, and tells whether there was one. So an order is paid or cancelled once, and never both. */
export async function settleOrder(id: string, status: "paid" | "cancelled") {
  const settled = await db
    .update(orders)
    .set({ status })
    .where(and(eq(orders.id, id), eq(orders.status, "reserved")))
    .returning();
  return settled.length > 0;
}
