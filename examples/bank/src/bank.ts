import { randomUUID } from "node:crypto";
import { Result, TaggedError } from "@mon/result";
import { KeyedMutex, Locker, Transactional, type Tx } from "@mon/transactional";
import type { Database, Sql } from "./database.js";
import { parseTransfer, type Transfer } from "./input.js";

export class UnknownAccount extends TaggedError("UnknownAccount")<{ id: string }> {}
export class InsufficientFunds extends TaggedError("InsufficientFunds")<{ id: string; missing: number }> {}

interface Account {
  id: string;
  cents: number;
}

export function createBank({ manager, schema }: Database) {
  // Each of these is a recipe: it does nothing until it is given a manager and executed.
  const query = <Row extends object>(text: string, ...values: unknown[]) =>
    Transactional.of((tx: Tx<Sql>) => tx.client.query<Row>(text, values)).map(({ rows }) => rows);

  const find = (id: string) =>
    query<Account>(`select id, cents from ${schema}.accounts where id = $1`, id).map(([account]) =>
      account ? Result.ok(account) : Result.error(new UnknownAccount({ id })),
    );

  const add = (id: string, cents: number) => query(`update ${schema}.accounts set cents = cents + $2 where id = $1`, id, cents);

  const withdraw = (id: string, cents: number) =>
    find(id)
      .filter(
        (account) => account.cents >= cents,
        (account) => new InsufficientFunds({ id, missing: cents - account.cents }),
      )
      .flatMap(() => add(id, -cents));

  const deposit = (id: string, cents: number) => find(id).flatMap(() => add(id, cents));

  const record = ({ from, to, cents }: Transfer) =>
    query(`insert into ${schema}.ledger (source, target, cents) values ($1, $2, $3)`, from, to, cents);

  const open = (id: string, owner: string, cents: number) =>
    query(`insert into ${schema}.accounts values ($1, $2, $3)`, id, owner, cents).map(() => id);

  const owners = new KeyedMutex<string>();

  return {
    open: (id: string, cents: number) => open(id, "bank", cents).withManager(manager).execute(),

    /** Moves money. An error in any step rolls back the steps before it, and a conflict with another transfer runs it again. */
    transfer: (request: unknown, onRetry?: () => void) =>
      parseTransfer(request).match(
        (transfer) =>
          withdraw(transfer.from, transfer.cents)
            .flatMap(() => deposit(transfer.to, transfer.cents))
            .flatMap(() => record(transfer))
            .map(() => transfer)
            .withManager(manager, { isolation: "serializable", retry: { attempts: 50, maxDelay: 200, onRetry } })
            .execute(),
        async (invalid) => Result.error(invalid),
      ),

    /** Gives an owner's account, and opens one if there is none. The lock keeps two requests from both finding none. */
    defaultAccount: (owner: string) =>
      Locker.of(() => manager.client.query<Account>(`select id from ${schema}.accounts where owner = $1`, [owner]))
        .flatMap(({ rows: [account] }) => (account ? Result.ok(account.id) : open(randomUUID(), owner, 0).withManager(manager)))
        .withLock(owners.for(owner), { wait: 10_000 })
        .execute(),

    balance: (id: string) =>
      find(id)
        .map((account) => account.cents)
        .withManager(manager, { readOnly: true })
        .execute(),

    /** Reads the books in one snapshot. */
    audit: () =>
      query<Account>(`select id, cents from ${schema}.accounts`)
        .flatMap((accounts) =>
          query(`select id from ${schema}.ledger`).map((ledger) => ({
            accounts: accounts.length,
            cents: accounts.reduce((sum, account) => sum + account.cents, 0),
            entries: ledger.length,
          })),
        )
        .withManager(manager, { isolation: "repeatable read", readOnly: true })
        .execute(),
  };
}

export type Bank = ReturnType<typeof createBank>;
