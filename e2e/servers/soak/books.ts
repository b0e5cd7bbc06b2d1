import { expect } from "vitest";
import { accounts } from "./transfers.js";

/** The seed fixes the transfers and the draws of the faults. How the work interleaves is up to the machine. */
export const seed = Number(process.env.SOAK_SEED ?? 20_261_221);

const opening = 1_000;

/** How a transfer went, as its caller saw it. */
export interface Transfer {
  id: number;
  outcome: string;
  attempts: number;
  hooks: number;
}

/** Runs a statement on a connection that meets no fault. */
type Ask = (sql: string) => Promise<unknown[]>;
type Entry = { id: number; source: number; target: number; amount: number };

export const dropBooks = (ask: Ask) => ask("drop table if exists soak_accounts, soak_ledger");

export async function openBooks(ask: Ask): Promise<void> {
  await dropBooks(ask);
  await ask("create table soak_accounts (id int primary key, balance int not null)");
  await ask("create table soak_ledger (id int primary key, source int, target int, amount int)");
  await ask(`insert into soak_accounts values ${Array.from({ length: accounts }, (_, id) => `(${id}, ${opening})`)}`);
}

/** Checks that no money was lost, and that the ledger has exactly what the callers were told. */
export async function audit(ask: Ask, made: Transfer[]): Promise<void> {
  const ledger = (await ask("select * from soak_ledger")) as Entry[];
  const rows = (await ask("select balance from soak_accounts order by id")) as { balance: number }[];
  const balances = rows.map(({ balance }) => balance);
  const movedTo = (id: number) =>
    ledger.reduce((sum, { source, target, amount }) => sum + (target === id ? amount : source === id ? -amount : 0), 0);
  expect(balances.reduce((sum, balance) => sum + balance)).toBe(accounts * opening);
  expect(balances).toEqual(balances.map((_, id) => opening + movedTo(id)));
  expect(Math.min(...balances)).toBeGreaterThanOrEqual(0);

  const recorded = new Set(ledger.map(({ id }) => id));
  const endedIn = (wanted: string) => made.filter(({ outcome }) => outcome === wanted);
  const known = made.filter(({ outcome }) => outcome !== "CommitUnknownError");
  expect(known.filter(({ id, outcome }) => recorded.has(id) !== (outcome === "ok"))).toEqual([]);
  expect(made.filter(({ outcome, hooks }) => hooks !== (outcome === "ok" ? 1 : 0))).toEqual([]);

  // The run means something only if it met each kind of trouble, and still got its work done.
  expect(endedIn("ok").length).toBeGreaterThan(made.length / 2);
  expect(endedIn("Overdrawn").length).toBeGreaterThan(0);
  expect(new Set(endedIn("CommitUnknownError").map(({ id }) => recorded.has(id)))).toEqual(new Set([true, false]));
}
