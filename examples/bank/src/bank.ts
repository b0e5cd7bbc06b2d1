import { randomUUID } from "node:crypto";
import { Result, TaggedError } from "@mon/result";
import { KeyedMutex, Locker, Transactional } from "@mon/transactional";
import type { Database } from "./database.js";
import { parseTransfer } from "./input.js";

export class UnknownAccount extends TaggedError("UnknownAccount")<{ id: string }> {}
export class InsufficientFunds extends TaggedError("InsufficientFunds")<{ id: string; missing: number }> {}

interface Account {
  id: string;
  cents: number;
}

export function createBank({ manager, schema }: Database) {
  // `manager.client` is read at each call, and is the client of the transaction that the caller runs in.
  const query = async <Row extends object>(text: string, ...values: unknown[]) =>
    (await manager.client.query<Row>(text, values)).rows;

  async function find(id: string) {
    const [account] = await query<Account>(`select id, cents from ${schema}.accounts where id = $1`, id);
    return account ? Result.ok(account) : Result.error(new UnknownAccount({ id }));
  }

  // A recipe: it does nothing until `yield*` runs it, in the caller's transaction.
  const add = (id: string, cents: number) =>
    Transactional.gen(async function* () {
      const account = yield* await find(id);
      const missing = -(account.cents + cents);
      if (missing > 0) return Result.error(new InsufficientFunds({ id, missing }));
      await query(`update ${schema}.accounts set cents = cents + $2 where id = $1`, id, cents);
    });

  const open = (id: string, cents: number, owner = "bank") =>
    Transactional.run(manager, async () => {
      await query(`insert into ${schema}.accounts values ($1, $2, $3)`, id, owner, cents);
      return id;
    });

  /** Moves money. An error in any step rolls back the steps before it, and a conflict with another transfer runs it again. */
  async function transfer(request: unknown, onRetry?: () => void) {
    const parsed = parseTransfer(request);
    if (!parsed.ok) return parsed;
    const { from, to, cents } = parsed.value;

    return Transactional.run(
      manager,
      async function* () {
        yield* add(from, -cents);
        yield* add(to, cents);
        await query(`insert into ${schema}.ledger (source, target, cents) values ($1, $2, $3)`, from, to, cents);
        return parsed.value;
      },
      { isolation: "serializable", retry: { attempts: 50, maxDelay: 200, onRetry } },
    );
  }

  const owners = new KeyedMutex<string>();

  /** Gives an owner's account, and opens one if there is none. The lock keeps two requests from both finding none. */
  const defaultAccount = (owner: string) =>
    Locker.run(
      owners.for(owner),
      async () => {
        const [account] = await query<Account>(`select id, cents from ${schema}.accounts where owner = $1`, owner);
        return account ? account.id : open(randomUUID(), 0, owner);
      },
      { wait: 10_000 },
    );

  const balance = (id: string) =>
    Transactional.run(manager, async () => (await find(id)).mapValue(({ cents }) => cents), { readOnly: true });

  /** Reads the books in one snapshot. */
  const audit = () =>
    Transactional.run(
      manager,
      async () => {
        const accounts = await query<Account>(`select id, cents from ${schema}.accounts`);
        const ledger = await query(`select id from ${schema}.ledger`);
        return { accounts: accounts.length, cents: accounts.reduce((sum, { cents }) => sum + cents, 0), entries: ledger.length };
      },
      { isolation: "repeatable read", readOnly: true },
    );

  return { open, transfer, defaultAccount, balance, audit };
}

export type Bank = ReturnType<typeof createBank>;
