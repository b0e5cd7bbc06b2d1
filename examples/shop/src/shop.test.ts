import { sandbox } from "@mon/transactional/testing";
import { SpanStatusCode } from "@opentelemetry/api";
import { InMemorySpanExporter, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-base";
import { afterAll, beforeEach, expect, it, onTestFinished, vi } from "vitest";
import { createApp } from "./app.js";
import { closeDatabase, db, manager } from "./database.js";
import { listen } from "./listen.js";
import { createPaymentStandIn, type Mood } from "./payment-stand-in.js";
import { createPayments } from "./payments.js";
import { migrate, orders } from "./schema.js";
import { listProducts } from "./stock.js";
import { startTracing } from "./tracing.js";

// `pnpm test` must not reach whatever database its user's shell names, so only TEST_DATABASE_URL chooses a server.
vi.hoisted(() => vi.stubEnv("DATABASE_URL", process.env.TEST_DATABASE_URL ?? ""));

const spans = new InMemorySpanExporter();
startTracing(new SimpleSpanProcessor(spans));
afterAll(closeDatabase);

// PostgreSQL rolls back DDL too, so even the tables are gone after each test.
beforeEach(async () => {
  const box = await sandbox(manager);
  await db.execute("drop schema if exists mon_shop cascade");
  await migrate();
  spans.reset();
  return () => box.rollback();
});

const timeout = 60_000;
const eventually = (check: () => unknown) => vi.waitFor(check, { timeout });

/** Opens the shop on a free port. The payment API answers in these moods, and then promptly. */
async function openShop(moods: Mood[] = []) {
  const nextMood = vi.fn(() => moods.shift() ?? "prompt");
  const { app, charges } = createPaymentStandIn(nextMood);
  const api = await listen(app);
  const shop = await listen(createApp(createPayments(api.url, timeout)));
  onTestFinished(() => [shop, api].forEach(({ server }) => server.close().closeAllConnections()));

  async function send(path: string, request?: RequestInit) {
    const response = await fetch(shop.url + path, request);
    return [response.status, await response.json()];
  }
  const order = (counts: object, { card = "visa", signal = new AbortController().signal } = {}) => {
    const lines = Object.entries(counts).map(([sku, count]) => ({ sku, count }));
    return send("/orders", { method: "POST", body: JSON.stringify({ card, lines }), signal });
  };
  const books = async () => ({
    stock: Object.fromEntries((await listProducts()).map(({ sku, stock }) => [sku, stock])),
    orders: (await db.select().from(orders)).map(({ status }) => status).sort(),
    charged: [...charges.values()],
  });
  const attempts = () => nextMood.mock.calls.length;

  /** Orders a pot. Each time that the payment API hangs, the clock jumps to the end of the time limit. */
  async function orderThroughHangs() {
    const hangs = moods.length;
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"], shouldAdvanceTime: true });
    onTestFinished(() => void vi.useRealTimers());
    const answer = order({ pot: 1 });
    for (let hang = 1; hang <= hangs; hang++) {
      await eventually(() => expect(attempts()).toBe(hang));
      vi.advanceTimersByTime(timeout);
    }
    return answer;
  }
  return { send, order, orderThroughHangs, books, attempts };
}

function muteLog() {
  const log = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  return log;
}

const stock = { cup: 20, pot: 3, tea: 100 };
const untouched = { stock, orders: [], charged: [] };
const undone = { stock, orders: ["cancelled"], charged: [] };
const onePotSold = { stock: { ...stock, pot: 2 }, orders: ["paid"], charged: [2500] };
const busy = { retryAfter: 0 };

it("lists its products", async () => {
  const shop = await openShop();

  expect(await shop.send("/products")).toEqual([200, expect.arrayContaining([{ sku: "pot", cents: 2500, stock: 3 }])]);
});

it("takes the stock and charges the card", async () => {
  const shop = await openShop();

  expect(await shop.order({ tea: 2, cup: 1 })).toEqual([201, { id: expect.any(String), cents: 1800 }]);
  expect(await shop.books()).toEqual({ stock: { cup: 19, pot: 3, tea: 98 }, orders: ["paid"], charged: [1800] });
});

it.each([
  [{ cup: 1, pot: 4 }, 409, { error: "OutOfStock", sku: "pot", left: 3 }],
  [{ cup: 1, urn: 1 }, 422, { error: "UnknownProduct", sku: "urn" }],
  [{ cup: -1 }, 400, { error: "InvalidOrder", message: expect.stringContaining("count") }],
  [{ "cup\0": 1 }, 400, { error: "InvalidOrder", message: expect.stringContaining("sku") }],
  [{}, 400, { error: "InvalidOrder", message: expect.stringContaining("lines") }],
])("takes nothing for %j", async (counts, status, body) => {
  const shop = await openShop();

  expect(await shop.order(counts)).toEqual([status, body]);
  expect(await shop.books()).toEqual(untouched);
});

it("refuses a body that is no JSON, or is too large", async () => {
  const shop = await openShop();

  expect(await shop.send("/orders", { method: "POST", body: "{" })).toEqual([400, { error: "InvalidJson" }]);
  expect(await shop.send("/orders", { method: "POST", body: " ".repeat(20_000) })).toEqual([413, { error: "TooLarge" }]);
});

it("gives the stock back for a declined card, which it tries once", async () => {
  const shop = await openShop();

  expect(await shop.order({ pot: 1 }, { card: "declined" })).toEqual([402, { error: "PaymentDeclined" }]);
  expect([await shop.books(), shop.attempts()]).toEqual([undone, 1]);
});

it("tries again after a 429", async () => {
  const shop = await openShop([busy, busy]);

  expect((await shop.order({ pot: 1 }))[0]).toBe(201);
  expect([await shop.books(), shop.attempts()]).toEqual([onePotSold, 3]);
});

it.each([
  ["three 429s", [busy, busy, busy], 3],
  ["a Retry-After that is longer than it will wait", [{ retryAfter: 6 }], 1],
])("gives up after %s", async (_, moods, attempts) => {
  const shop = await openShop(moods);

  expect(await shop.order({ pot: 1 })).toEqual([503, { error: "PaymentUnavailable" }]);
  expect([await shop.books(), shop.attempts()]).toEqual([undone, attempts]);
});

it("charges once when an answer never comes and it asks again", async () => {
  const shop = await openShop(["hang"]);

  expect((await shop.orderThroughHangs())[0]).toBe(201);
  expect(await shop.books()).toEqual(onePotSold);
});

it("refunds a charge that is never answered", async () => {
  const shop = await openShop(["hang", "hang", "hang"]);

  expect(await shop.orderThroughHangs()).toEqual([504, { error: "PaymentTimeout" }]);
  expect(await shop.books()).toEqual(undone);
});

it("gives the stock and the money back when the client leaves", async () => {
  const shop = await openShop(["hang"]);
  const log = muteLog();
  const client = new AbortController();

  const answer = shop.order({ pot: 1 }, { signal: client.signal });
  await eventually(async () => expect(await shop.books()).toEqual({ ...onePotSold, orders: ["reserved"] }));
  client.abort();

  await expect(answer).rejects.toThrow("aborted");
  await eventually(() => expect(spans.getFinishedSpans().map(({ name }) => name)).toContain("POST /orders"));
  expect([await shop.books(), shop.attempts(), log.mock.calls]).toEqual([undone, 1, []]);
});

it("sends the database's errors to the log, and not to the client", async () => {
  const shop = await openShop();
  const log = muteLog();

  await db.execute("drop table mon_shop.order_lines");
  expect(await shop.order({ pot: 1 })).toEqual([500, { error: "Internal" }]);
  expect(await shop.books()).toEqual(untouched);

  await db.execute("drop table mon_shop.products");
  expect(await shop.send("/products")).toEqual([500, { error: "Internal" }]);
  expect(log.mock.calls.map(([error]) => error.cause.code)).toEqual(["42P01", "42P01"]);
});

/** The spans under a parent, in the order in which they ended, each with the first word of each of its queries. */
const outline = (parentId?: string, indent = ""): string[] =>
  spans
    .getFinishedSpans()
    .filter((span) => span.parentSpanContext?.spanId === parentId)
    .flatMap((span) => [
      [
        indent + span.name,
        ...span.events.map(({ attributes }) => String(attributes?.["db.query.text"]).split(" ")[0]),
        ...(span.status.code === SpanStatusCode.ERROR ? ["(failed)"] : []),
      ].join(" "),
      ...outline(span.spanContext().spanId, `${indent}  `),
    ]);

it("nests queries in their transaction's span, calls in their lock's, and both in the request's", async () => {
  const shop = await openShop([busy]);

  await shop.order({ cup: 1, tea: 1 });
  await shop.order({ pot: 4 });

  expect(outline()).toEqual([
    "POST /orders",
    "  mon:transaction update update insert insert",
    "  mon:lock (failed)",
    "    POST /charges",
    "  mon:lock",
    "    POST /charges",
    "  mon:transaction update",
    "POST /orders",
    "  mon:transaction update select (failed)",
    "  mon:transaction update",
  ]);
  expect(spans.getFinishedSpans()[0]?.attributes).toMatchObject({ attempts: 1, propagation: "join" });
});
