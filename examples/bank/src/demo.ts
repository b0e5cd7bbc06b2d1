import { matchError, Result } from "@mon/result";
import { Locker, Semaphore } from "@mon/transactional";
import type { Bank } from "./bank.js";
import { formatCents } from "./input.js";

const accounts = ["checking", "savings", ...Array.from({ length: 18 }, (_, index) => `branch-${index + 1}`)];
const opening = 100_00;
const transfers = 300;
const requestsForOneAccount = 20;

type Print = (line: string) => void;

const explain = (outcome: Awaited<ReturnType<Bank["transfer"]>>) =>
  outcome.match(
    () => "committed",
    (error) =>
      matchError(
        error,
        {
          UnknownAccount: ({ id }) => `rolled back: there is no account "${id}"`,
          InsufficientFunds: ({ id, missing }) => `rolled back: ${id} is ${formatCents(missing)} short`,
          SchemaError: ({ message }) => `refused: ${message}`,
        },
        ({ message }) => `failed: ${message}`,
      ),
  );

async function showTransfers(bank: Bank, print: Print): Promise<number> {
  let committed = 0;
  for (const [title, request] of [
    ["A transfer that commits", { from: "checking", to: "savings", amount: "25.00" }],
    ["One that fails after its debit", { from: "checking", to: "closed", amount: "40.00" }],
  ] as const) {
    const outcome = await bank.transfer(request);
    if (outcome.ok) committed++;
    const balances = Result.all(await Promise.all([bank.balance("checking"), bank.balance("savings")])).orElseThrow();
    print(`\n${title}\n  ${request.amount} from ${request.from} to ${request.to}: ${explain(outcome)}`);
    print(`  checking has ${formatCents(balances[0])}, savings has ${formatCents(balances[1])}`);
  }
  return committed;
}

async function rush(bank: Bank, print: Print) {
  print(`\n${transfers} transfers at once, among ${accounts.length} accounts`);
  const tally = { committed: 0, short: 0, failed: 0, retries: 0 };
  const pick = () => Math.floor(Math.random() * (accounts.length - 1));
  // The rest wait here and not in the pool, whose wait for a connection is limited.
  const tellers = new Semaphore(10);
  let done = 0;

  await Promise.all(
    Array.from({ length: transfers }, async () => {
      const from = pick();
      const request = {
        from: accounts[from],
        to: accounts[(from + 1 + pick()) % accounts.length],
        amount: `${1 + pick() * 4}.50`,
      };
      const outcome = await Locker.run(tellers, () => bank.transfer(request, () => tally.retries++));
      if (outcome.ok) tally.committed++;
      else if (outcome.error.name === "InsufficientFunds") tally.short++;
      else if (tally.failed++ === 0) print(`  ${explain(outcome)}`);
      if (++done % 100 === 0)
        print(`  ${done} done: ${tally.committed} committed, ${tally.short} short of funds, ${tally.retries} retries`);
    }),
  );
  return tally;
}

/** Runs the demo on an empty bank, and tells whether the books are right afterwards. */
export async function runDemo(bank: Bank, print: Print): Promise<boolean> {
  for (const id of accounts) (await bank.open(id, opening)).orElseThrow();
  const shown = await showTransfers(bank, print);
  const { committed, failed } = await rush(bank, print);
  const requests = Array.from({ length: requestsForOneAccount }, () => bank.defaultAccount("newcomer"));
  Result.all(await Promise.all(requests)).orElseThrow();

  const books = (await bank.audit()).orElseThrow();
  const opened = books.accounts - accounts.length;
  const checks = [
    [
      books.cents === accounts.length * opening,
      `the total is ${formatCents(books.cents)}, and was ${formatCents(accounts.length * opening)}`,
    ],
    [books.entries === shown + committed, `the ledger has ${books.entries} entries for ${shown + committed} successes`],
    [failed === 0, `${failed} transfers failed for any other reason`],
    [opened === 1, `${requestsForOneAccount} requests at once for a default account opened ${opened}`],
  ] as const;
  print("\nRead back from the database");
  for (const [holds, finding] of checks) print(`  ${holds ? "ok  " : "FAIL"} ${finding}`);
  return checks.every(([holds]) => holds);
}
