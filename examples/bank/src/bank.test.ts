import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { Result } from "@mon/result";
import { afterAll, beforeEach, expect, it } from "vitest";
import { createBank, InsufficientFunds, UnknownAccount } from "./bank.js";
import { openDatabase } from "./database.js";
import { runDemo } from "./demo.js";

const database = await openDatabase(undefined);
const bank = createBank(database);
afterAll(() => database.close());
beforeEach(async () => {
  await database.manager.client.query(`truncate ${database.schema}.accounts cascade`);
});

it("moves money and writes the ledger", async () => {
  await Promise.all([bank.open("a", 10_00), bank.open("b", 0)]);

  expect(await bank.transfer({ from: "a", to: "b", amount: "2.50" })).toEqual(Result.ok({ from: "a", to: "b", cents: 250 }));
  expect(await bank.balance("b")).toEqual(Result.ok(250));
  expect(await bank.audit()).toEqual(Result.ok({ accounts: 2, cents: 10_00, entries: 1 }));
});

it.each([
  [{ from: "a", to: "nobody", amount: "2.50" }, new UnknownAccount({ id: "nobody" })],
  [{ from: "a", to: "b", amount: "10.01" }, new InsufficientFunds({ id: "a", missing: 1 })],
  [{ from: "a", to: "b", amount: "-1.00" }, expect.objectContaining({ _tag: "SchemaError" })],
  [{ from: "a", to: "a", amount: "1.00" }, expect.objectContaining({ _tag: "SchemaError" })],
])("changes nothing for %o", async (request, error) => {
  await Promise.all([bank.open("a", 10_00), bank.open("b", 0)]);

  expect(await bank.transfer(request)).toMatchObject({ ok: false, error });
  expect(await bank.balance("a")).toEqual(Result.ok(10_00));
  expect(await bank.audit()).toEqual(Result.ok({ accounts: 2, cents: 10_00, entries: 0 }));
});

it("passes its own checks, in output that fits on a screen", async () => {
  const lines = [];

  expect(await runDemo(bank, (line) => lines.push(...line.split("\n")))).toBe(true);
  expect(lines.length).toBeLessThanOrEqual(22);
});

it("fails its checks when money goes missing", async () => {
  const leaky = { ...bank, open: (id, cents) => bank.open(id, cents - 1) };

  expect(await runDemo(leaky, () => {})).toBe(false);
});

it("gives one line and a failing exit code for a server that cannot be reached", async () => {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const url = `postgres://127.0.0.1:${server.address().port}/bank`;
  await once(server.close(), "close");

  const run = spawnSync(process.execPath, ["--import", "tsx", "src/main.ts"], {
    env: { ...process.env, DATABASE_URL: url },
    encoding: "utf8",
  });

  expect([run.status, run.stdout]).toEqual([1, ""]);
  expect(run.stderr).toMatch(/^Cannot open the database at DATABASE_URL: .*ECONNREFUSED.*\n$/);
});
