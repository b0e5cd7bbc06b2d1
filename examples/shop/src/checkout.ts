import { randomUUID } from "node:crypto";
import { Transactional } from "@mon/transactional";
import { AsyncTry } from "@mon/try";
import { manager } from "./database.js";
import type { Line, Order } from "./input.js";
import { insertOrder, settleOrder } from "./orders.js";
import type { Payments } from "./payments.js";
import { returnStock, takeStock } from "./stock.js";

/** Takes every line out of the stock, or none, and gives the total. */
const reserve = (id: string, lines: Line[]) =>
  Transactional.gen(async function* () {
    let cents = 0;
    for (const line of lines) cents += yield* await takeStock(line);
    await insertOrder(id, cents, lines);
    return cents;
  }).withManager(manager, { retry: {} });

const confirm = (id: string) =>
  Transactional.of(async () => {
    if (!(await settleOrder(id, "paid"))) throw new Error(`The order ${id} is no longer reserved`);
  }).withManager(manager, { retry: {} });

/** Undoes an order if it is reserved, and does nothing if it was never written or is paid. */
const cancel = (payments: Payments, id: string, lines: Line[]) =>
  Transactional.of(async (tx) => {
    if (!(await settleOrder(id, "cancelled"))) return;
    for (const line of lines) await returnStock(line);
    // A charge whose answer never came may have been made.
    tx.afterCommit(() => payments.refund(id));
  }).withManager(manager, { retry: {} });

/** Reserves the stock and charges the card. No transaction is open while the payment API is waited for. */
export async function placeOrder(payments: Payments, order: Order, signal: AbortSignal) {
  const id = randomUUID();
  // Orders that lock their rows in the same sequence cannot deadlock.
  const lines = [...order.lines].sort((a, b) => (a.sku < b.sku ? -1 : 1));

  const placed = await AsyncTry.gen(async function* () {
    const cents = yield* reserve(id, lines);
    yield* payments.charge(id, order.card, cents);
    yield* confirm(id);
    return { id, cents };
  }).execute({ signal });

  if (!placed.ok) {
    // It gets no signal, as it must run when the client has left.
    const cancelled = await cancel(payments, id, lines).execute();
    cancelled.onError((error) => console.error(`The order ${id} may still be reserved:`, error));
  }
  return placed;
}
