import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { promisify } from "node:util";
import pg from "pg";
import { expect, it, onTestFinished } from "vitest";
import { startProxy } from "../support/proxy.js";
import { serverUrl } from "../support/urls.js";

const root = path.resolve(import.meta.dirname, "../..");
const cwd = path.join(root, "examples/shop");
const url = serverUrl("POSTGRES_URL");
const main = ["--import", "tsx", "src/main.ts"];
const runNode = (args: string[], env: object) =>
  promisify(execFile)(process.execPath, args, { cwd, env: { ...process.env, ...env } });

/** Gives a client that sees what is committed. The shop's schema goes when the test ends. */
async function observe() {
  const client = new pg.Client({ connectionString: url });
  await client.connect();
  onTestFinished(async () => {
    await client.query("drop schema if exists mon_shop cascade");
    await client.end();
  });
  return async (text: string) => (await client.query(text)).rows;
}

async function startShop(databaseUrl: string) {
  const env = { ...process.env, DATABASE_URL: databaseUrl, PORT: "0", TRACE: "" };
  const shop = spawn(process.execPath, main, { cwd, env, stdio: ["ignore", "pipe", "ignore"] });
  const exited = once(shop, "exit");
  onTestFinished(() => void shop.kill("SIGKILL"));
  const [greeting] = await Promise.race([once(shop.stdout, "data"), exited]);
  const [, address] =
    /open at (http:\/\/127\.0\.0\.1:\d+), on PostgreSQL/.exec(String(greeting)) ?? expect.unreachable(String(greeting));
  return {
    async order(...skus: string[]) {
      const body = JSON.stringify({ card: "visa", lines: skus.map((sku) => ({ sku, count: 1 })) });
      const response = await fetch(`${address}/orders`, { method: "POST", body });
      return { status: response.status, text: await response.text() };
    },
    stop: () => (shop.kill("SIGTERM"), exited),
  };
}

it("passes the shop's own tests on PostgreSQL, and they leave nothing behind", async () => {
  const rows = await observe();
  const proxy = await startProxy(url);
  onTestFinished(() => proxy.close());
  const vitest = [path.join(root, "node_modules/vitest/vitest.mjs"), "run", "--config", "../../tooling/vitest.config.ts"];

  const trips = await proxy.roundTrips(() => runNode(vitest, { TEST_DATABASE_URL: proxy.url }));

  expect(trips).toBeGreaterThan(100);
  expect(await rows("select from pg_namespace where nspname = 'mon_shop'")).toEqual([]);
});

// A sandbox has one connection, so only here do transactions overlap.
it("sells no more than it has to orders that come at once, and stops when it is told to", async () => {
  const rows = await observe();
  const shop = await startShop(url);

  const answers = await Promise.all(
    Array.from({ length: 20 }, (_, n) => (n % 2 ? shop.order("cup", "pot") : shop.order("pot", "cup"))),
  );

  // The payment stand-in's moods are random, so a sale may fail, and give its stock back.
  const statuses = answers.map(({ status }) => status);
  const sold = statuses.filter((status) => status === 201).length;
  expect(statuses.filter((status) => ![201, 409, 503, 504].includes(status))).toEqual([]);
  expect(statuses.filter((status) => status !== 409).length).toBeGreaterThanOrEqual(3);
  expect(await rows("select stock from mon_shop.products order by sku")).toEqual(
    [20 - sold, 3 - sold, 100].map((stock) => ({ stock })),
  );
  expect(await rows("select status from mon_shop.orders where status <> 'cancelled'")).toEqual(
    Array(sold).fill({ status: "paid" }),
  );
  expect(await shop.stop()).toEqual([0, null]);
});

it("gives the stock back when the answer to the reservation's COMMIT is lost", async () => {
  const rows = await observe();
  const proxy = await startProxy(url);
  onTestFinished(() => proxy.close());
  const shop = await startShop(proxy.url);

  const [answer] = await Promise.all([shop.order("pot"), proxy.dropReply(/COMMIT/i)]);

  expect(answer).toEqual({ status: 500, text: '{"error":"Internal"}' });
  expect(await rows("select status, stock from mon_shop.orders, mon_shop.products where sku = 'pot'")).toEqual([
    { status: "cancelled", stock: 3 },
  ]);
});

it("gives one line and a failing exit code for a server that cannot be reached", async () => {
  const proxy = await startProxy(url);
  onTestFinished(() => proxy.close());
  proxy.refuse();

  await expect(runNode(main, { DATABASE_URL: proxy.url, PORT: "0" })).rejects.toMatchObject({
    code: 1,
    stdout: "",
    stderr: expect.stringMatching(/^The shop cannot run: .+\n$/),
  });
});
